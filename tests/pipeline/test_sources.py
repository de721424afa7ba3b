"""The roles `pipelines` and `special_objects`, from files to elements and findings."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from rescreen.errors import DataError
from rescreen.expectations import validate_delivery
from rescreen.pipeline.checks import check_pipes
from rescreen.pipeline.elements import cut_pipelines
from rescreen.pipeline.lines import lay_out
from tests.support.pipeline_inputs import EAST, NORTH, deliver, draw, draw_box, list_people, list_pipes
from tests.support.saving import assert_reads_as_saved, read_file

pytestmark = pytest.mark.long
FIRST, SECOND = {"from_m": 0, "to_m": 400}, {"from_m": 400, "to_m": 1000, "wall_mm": 10}
WEST, EASTERN = {"geometry": draw((0, 0), (400, 0))}, {"geometry": draw((400, 0), (1000, 0))}
BACKWARDS = {"geometry": draw((1000, 0), (400, 0))}
OBJECTS = pd.DataFrame(
    {
        "Objekt": ["Schulhaus Grün", "Freibad"],
        "Art": ["Schule", "Freibad"],
        "Personen": [250, 1200.5],
        "Stunden pro Jahr": [None, 1500],
        "Ost": [EAST + 0.5, EAST + 90.0],
        "Nord": [NORTH + 50.0, NORTH - 70.25],
    }
)


def cut(table, parameters):
    return cut_pipelines(deliver("pipelines", table), parameters, "EPSG:2056")


def find(role, table, validate=validate_delivery):
    try:
        delivery = deliver(role, table)
    except DataError as error:
        return list(error.findings)
    return [*delivery.findings, *validate(delivery)]


def check_directly(delivery):
    """What the suite's own expectations find, without the cost of running a suite each time."""
    return [*check_pipes(delivery.table, delivery.headers), *lay_out(delivery.table, delivery.headers)[1]]


@pytest.mark.parametrize(
    "rows",
    [
        (FIRST, SECOND),
        (SECOND | {"geometry": None}, FIRST),
        (FIRST | WEST, SECOND | EASTERN),
        (FIRST | WEST, SECOND | BACKWARDS),
        (EASTERN | {"wall_mm": 10}, WEST),
        ({"from_km": 0, "to_km": 0.4}, {"from_km": 0.4, "to_km": 1, "wall_mm": 10}),
    ],
)
def test_every_way_to_change_properties_gives_the_same_elements(rows, parameters):
    elements = cut(list_pipes(*rows), parameters)
    assert elements["wall_mm"].tolist() == [7.1] * 40 + [10] * 60
    assert (elements["east"] - EAST).tolist() == elements["chainage_m"].tolist() == list(range(5, 1000, 10))
    assert elements["element_id"].iloc[[0, -1]].tolist() == ["A_0001", "A_0100"]


def test_chainage_may_start_anywhere_and_follow_a_slope(parameters):
    rows = {"from_m": 12_000, "to_m": 12_406}, {"from_m": 12_406, "to_m": 13_015, "wall_mm": 10}
    elements = cut(list_pipes(*rows), parameters)
    assert elements["wall_mm"].tolist() == [7.1] * 40 + [10] * 60
    assert elements["chainage_m"][0] == pytest.approx(12_005.075, abs=0.01)
    assert [(one.check, one.severity) for one in find("pipelines", list_pipes(*rows))] == [
        ("chainage_scaled", "warning")
    ]


def test_a_line_with_a_gap_in_its_geometry_becomes_two(parameters):
    table = list_pipes(WEST, {"geometry": draw((450, 0), (1003, 0))})
    assert cut(table, parameters).groupby("line_id")["length_m"].sum().to_dict() == {"A~1": 400, "A~2": 553}
    assert [one.check for one in find("pipelines", table)] == ["line_in_pieces"]


def test_german_headers_and_a_layer_in_degrees(tmp_path, parameters):
    columns = {
        "Leitung": ["Süd"],
        "Durchmesser [Zoll]": 16,
        "Bewilligungsdruck (bar)": 70,
        "Wandstärke [mm]": 7.1,
        "Streckgrenze": 360,
        "Baujahr": 1990,
        "Überdeckung [m]": 1.6,
        "Schutzplatten": "ja",
        "Trassekontrolle": 7,
        "Bauzone": True,
        "Gefahrenzone": "unbekannt",
    }
    layer = gpd.GeoDataFrame(columns, geometry=[shapely.from_wkt(draw((0, 0), (995, 0)))], crs=2056)
    layer.to_crs(4326).to_file(tmp_path / "gas.gpkg")
    elements = cut_pipelines(read_file("pipelines", tmp_path / "gas.gpkg"), parameters, "EPSG:2056")
    names = ["place", "diameter_mm", "cover_m", "slabs", "patrol_interval_days", "building_zone", "hazard_zone"]
    assert elements.loc[99, names].tolist() == ["Süd", 406.4, 1.6, True, 7, True, "unknown"]
    assert [name for name in elements.filter(like="_mark") if elements[name][0] == "default"] == ["hazard_zone_mark"]


def test_small_inches_are_trade_sizes_and_say_so():
    delivery = deliver("pipelines", list_pipes({"diameter_mm": None, "diameter_inch": 8}))
    assert delivery.table["diameter_mm"].tolist() == [219.1]
    assert [(one.check, one.severity) for one in delivery.findings] == [("trade_size", "note")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{"diameter_mm": 16}], "row 2, column 'diameter_mm': This diameter looks like inches. Write millimetres"),
        ([{"diameter_mm": None, "diameter_inch": 406.4}], "row 2, column 'diameter_inch': This many inches"),
        ([{"diameter_inch": 24}], "row 2, column 'diameter_inch': The diameter in inches is not"),
        ([FIRST, SECOND | {"diameter_mm": None}], "row 3, column 'diameter_mm': The diameter is missing"),
        ([{"wall_mm": 203.2}], "row 2, column 'wall_mm': This wall is impossible"),
        ([{"wall_mm": 0.28}], "row 2, column 'wall_mm': This wall is impossible. Give it in mm, not inches"),
        ([{"pressure_bar": 0}], "row 2, column 'pressure_bar': This pressure is impossible"),
        ([{"pressure_bar": 1015}], "row 2, column 'pressure_bar': This pressure is impossible"),
        ([{"wall_mm": 3, "yield_strength_mpa": 360}], "row 2, column 'pressure_bar': At this pressure the wall"),
        (
            [FIRST, SECOND | {"from_m": 450}],
            "rows 2, 3, column 'from_m': 'A' has a gap in its chainage from 400 m to 450 m. Add a row",
        ),
        (
            [FIRST, SECOND | {"from_m": 350}],
            "rows 2, 3, column 'from_m': 'A' has an overlap in its chainage from 350 m to 400 m",
        ),
        ([FIRST, SECOND | {"to_m": 900}], "'A' is drawn 1,000 m long, but its chainage runs from 0 m to 900 m"),
        ([{"from_m": 0, "to_m": 1}], "'A' is drawn 1,000 m long, but its chainage runs from 0 m to 1 m"),
        ([FIRST, {"from_m": 400}], "row 3, column 'to_m': 'A' has a row whose chainage is missing"),
        ([{}, {"wall_mm": 10}], "rows 2, 3: 'A' is drawn twice"),
        ([{}, {"line": "B", "geometry": None}], "row 3: 'B' has a row without a geometry"),
        ([{"geometry": draw((0, 0), (0, 0))}], "row 2: 'A' has no length"),
    ],
)
def test_a_bad_pipeline_gets_one_message_with_place_and_remedy(rows, message):
    [finding] = [one for one in find("pipelines", list_pipes(*rows), check_directly) if one.severity == "blocking"]
    assert message in str(finding)
    assert finding.file == "pipelines.csv" and finding.remedy


def test_the_suite_tells_all_faults_at_once_by_the_files_headers():
    table = list_pipes(FIRST | {"cover_m": 100}, SECOND | {"from_m": 450, "wall_mm": 0})
    findings = find("pipelines", table.rename(columns={"wall_mm": "Wandstärke", "from_m": "von"}))
    assert [(one.check, one.severity, one.column, one.rows) for one in findings] == [
        ("range", "blocking", "cover_m", (2,)),
        ("wall", "blocking", "Wandstärke", (3,)),
        ("chainage_gap", "blocking", "von", (2, 3)),
    ]


def test_an_unusual_pipe_draws_warnings():
    odd = {"diameter_mm": 1422, "pressure_bar": 100, "wall_mm": 22, "yield_strength_mpa": 480, "design_factor": 0.3}
    findings = find("pipelines", list_pipes(odd))
    assert {one.check: one.severity for one in findings} == dict.fromkeys(
        ["unusual_diameter", "unusual_pressure", "design_factor"], "warning"
    )


def test_clean_files_draw_no_findings():
    assert find("pipelines", list_pipes(FIRST, SECOND)) == find("special_objects", OBJECTS) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "stadium"}, "column 'kind': This value is not known: 'stadium'. Write one of: venue"),
        ({"persons": -1}, "column 'persons': Allowed is at least 0"),
        ({"kind": "gathering", "hours_per_year": 9000}, "column 'hours_per_year': Allowed is"),
        ({"east": None, "north": None}, "The object has no place"),
        ({"geometry": draw((0, 0), (9, 9))}, "The object is a line"),
        ({"geometry": draw_box(0, 0, 3000, 3000)}, "The area is over 5 km²"),
    ],
)
def test_a_bad_object_gets_one_message(change, message):
    [finding] = find("special_objects", list_people(0, 50, 100, kind="hotel").assign(**change))
    assert message in str(finding)
    assert (finding.severity, finding.rows) == ("blocking", (2,))


@pytest.mark.parametrize("way", ["cp1252", "decimal_commas", "second_sheet", "reversed_in_a_zip"])
def test_files_as_people_save_them(way, tmp_path):
    pipes = list_pipes(FIRST, SECOND).rename(columns={"wall_mm": "Wandstärke"})
    assert_reads_as_saved("pipelines", pipes, way, tmp_path)
    assert_reads_as_saved("special_objects", OBJECTS, way, tmp_path)
