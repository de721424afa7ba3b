"""Official results as the baseline, from files written by hand to the register's models."""

import numpy as np
import pandas as pd
import pytest

from rescreen.errors import DataError
from rescreen.register.carrying import measure_growth
from rescreen.release.computing.stages import compute_layers
from tests.support import rail
from tests.support.road_network import EAST, NORTH, make_inputs
from tests.support.saving import read_file

ROAD = "ERKAS_Strassen_Kataster_V2_0.ERKAS_Strassen_Kataster"
RAIL = "ERKAS_Bahnen_LV95_V1_1.ERKAS_Bahnen"
TRAFFIC = {"VDatum": "2015-12-31", "DTV": 20_000, "ASV": 10, "AGS": 8, "ASKLSBenzin": 60, "ASKLSEpi": 2}


def write_transfer(path, topic, point_class, points):
    """Each point is its place, and the attributes of its other classes."""

    def spell(name, tid, attributes, more=""):
        inner = "".join(f"<{key}>{value}</{key}>" for key, value in attributes.items())
        return f'<{topic}.{name} TID="{tid}">{inner}{more}</{topic}.{name}>'

    objects = []
    for number, ((east, north), parts) in enumerate(points, 1):
        own = {"ID": number, "Ort": f"<COORD><C1>{east}</C1><C2>{north}</C2></COORD>"}
        objects.append(spell(point_class, number, own, "".join(f'<r{one} REF="{one}{number}"/>' for one in parts)))
        objects += [spell(name, f"{name}{number}", attributes) for name, attributes in parts.items()]
    data = f'<DATASECTION><{topic} BID="b">{"".join(objects)}</{topic}></DATASECTION>'
    path.write_text(f'<TRANSFER xmlns="http://www.interlis.ch/INTERLIS2.3"><HEADERSECTION/>{data}</TRANSFER>')
    return path


def screen_road(folder, results, **changes):
    """Points lie 20 m beside the first elements of a road with 40,000 vehicles, and one far from any."""
    places = [*((EAST + 50 + 200 * at, NORTH + 20) for at in range(len(results))), (EAST, NORTH + 900)]
    parts = [
        {"Ergebnis": one, "Verkehrsaufkommen": TRAFFIC | one.pop("traffic", {}), "Vollzug": {"Datum": "2016-03-01"}}
        for one in (*results, {"AmpelCodePers": 4})
    ]
    path = write_transfer(folder / "official.xtf", ROAD, "Datenpunkt", zip(places, parts, strict=True))
    inputs = make_inputs(folder, **changes)
    inputs.deliveries["official_results"] = read_file("official_results", path)
    return compute_layers(inputs)["road"]


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    results = [
        {"AmpelWertPers": 0.5, "AmpelCodePers": 3, "AmpelWertOFG": 0.06, "AmpelCodeOFG": 2, "AmpelWertGW": 0.001},
        {"AmpelCodePers": 1, "AmpelCodeOFG": 3, "AmpelCodeGW": 1},
        {"AmpelWertOFG": 0.001, "AmpelWertGW": 0.001, "traffic": {"ASKLSEpi": 6}},
        {"AmpelWertOFG": 0, "AmpelCodeOFG": 4, "AmpelWertGW": 0, "AmpelCodeGW": 0},
    ]
    segment = [{"road": "A1", "km_from": 10, "km_to": 10.1, "segment": "S"}]
    return screen_road(tmp_path_factory.mktemp("official"), results, road_attributes=segment)


def test_elements_take_the_nearest_point_and_the_rest_is_listed(road):
    elements, lost = road.elements.set_index("element_id"), road.tables["official_unmatched"]
    columns = ["official_id", "official_date", "official_colour_people", "official_exceedance_people"]

    assert list(elements.loc["west_0001", columns]) == ["1", "2016-03-01", "orange", 0.5]
    assert list(elements.loc["west_0002", columns[:3]]) == ["", "", "unknown"]
    assert lost["side"].value_counts().to_dict() == {"ours": 166, "official": 1}
    assert "166 elements have no official point within 75 m, and 1 points" in "".join(map(str, road.findings))
    assert set(road.links.query("role == 'official_results'")["row"]) == {1, 2, 3, 4}


def test_kilometres_are_told_by_official_colour_and_ours(road):
    table = road.tables["official_colours"].set_index(["harm", "official_colour"])
    assert table.loc["people"].sum(axis=1).round(3).to_dict() == {
        "green": 0.1,
        "yellow": 0,
        "orange": 0.1,
        "red": 0,
        "unknown": 16.8,
    }
    assert table.loc[("surface_water", "yellow"), "our_orange_km"] == 0.1


def test_water_grows_with_the_traffic_between_bounds(road):
    elements = road.elements.set_index("element_id")
    bounds = elements[
        [f"exceedance_{harm}_at_{end}" for harm in ("surface_water", "groundwater") for end in ("least", "most")]
    ]

    assert list(bounds.loc["west_0001"]) == pytest.approx([0.12, 0.12, 0.002, 0.002])  # twice the vehicles
    assert list(bounds.loc["west_0003"]) == pytest.approx([0.2, 2, 0, 0.02])  # codes alone
    assert list(bounds.loc["west_0005"]) == pytest.approx([0.0005, 0.002, 0.002, 0.002])  # a quarter of one substance
    assert list(elements.loc["west_0001", ["colour", "water_carried_from"]]) == ["orange", "2016-03-01"]
    assert "carried_forward" in elements.loc["west_0001", "flags"]
    assert list(elements.loc["west_0007", ["colour_surface_water", "colour_groundwater"]]) == ["red", "unknown"]
    assert list(road.tables["segments"]["colour"]) == ["orange"]


def test_nothing_is_green_where_the_official_results_leave_water_out(road):
    assert "green" not in set(road.elements["colour"][road.elements["official_id"] == ""])


def test_results_for_people_alone_change_no_colour(tmp_path):
    layer = screen_road(tmp_path, [{"AmpelCodePers": 2, "AmpelCodeOFG": 0, "AmpelCodeGW": 0}])
    assert list(layer.elements["colour"]) == list(compute_layers(make_inputs(tmp_path))["road"].elements["colour"])


@pytest.mark.parametrize(("date", "rates"), [("2014-06-30", 2.9 / 3.4), ("2019-06-30", 1)])
def test_rail_water_grows_with_tonnes_and_the_edition_of_the_rates(tmp_path, date, rates):
    tonnes = {"LSMineraloel": 100_000, "LSEpi": 1000, "LSPer": 0, "GefahrgutTotal": 200_000}
    parts = {
        "Ergebnis": {"AmpelWertOFG": 0.05, "AmpelCodeGW": 0},
        "Verkehrsleistung": tonnes,
        "Vollzug": {"Datum": date},
    }
    path = write_transfer(tmp_path / "official.xtf", RAIL, "Subelement", [(rail.locate(1.55), parts)])
    goods = rail.make_goods().assign(mineral_oil_tonnes=300_000, epichlorohydrin_tonnes=500)
    inputs = rail.read_inputs(
        tmp_path,
        rail_goods=goods,
        rail_attributes=[{"geometry": rail.draw_line((1, 0), (2, 0)), "switch_class": "none"}],
    )
    inputs.deliveries["official_results"] = read_file("official_results", path)
    element = compute_layers(inputs)["rail"].elements.query("official_id == '1'").iloc[0]

    assert (element["switch_class"], element["trend_factor"]) == ("none", 1)
    bounds = [element["exceedance_surface_water_at_least"], element["exceedance_surface_water_at_most"]]
    assert bounds == pytest.approx([0.05 * 0.5 * rates, 0.05 * 3 * rates])


def test_growth_allows_for_the_registers_rounding():
    now, then = pd.Series([0.046, 0.08, 0.004, 0.02, 0.02]), pd.Series([0.05, 0.04, 0, 0, np.nan])
    assert measure_growth(now, then, 0.01).tolist() == [[1, 2, 1, 4, 0], [1, 2, 1, np.inf, np.inf]]


def test_the_road_workbook_is_read_with_its_usual_faults(tmp_path):
    header = [
        "ID",
        "IDLänge",
        "Ort_E-Coord",
        "Ort_N-Coord",
        "KBfrei",
        "Datum",
        "DTV",
        "ASV",
        "ampelwertofg",
        "AmpelCodeOFG",
    ]
    rows = [
        *(["ERKAS Strassen"], [], ["Datenpunkt"], header),
        [
            "Identifikator",
            "Länge",
            "Ostkoordinate",
            "Nordkoordinate",
            "befreit",
            "Datum",
            "Verkehr",
            "Anteil",
            "Wert",
            "Code",
        ],
        [
            "TEXT",
            "0..99999",
            "2460000..2870000",
            "1045000..1310000",
            "BOOLEAN",
            "XMLDate",
            "0..9",
            "0..100",
            "0..9",
            "0..4",
        ],
        ["a", 100, 1_200_000, 2_600_050, "nein", "1.3.2016", "12'345", 6, "0,06", 2],
        ["b", 100, 1_200_000, 2_600_150, "N", "1.3.2016", 900, 1, "nul", 1],
    ]
    pd.DataFrame(dict(enumerate(row)) for row in rows).to_excel(tmp_path / "canton.xlsx", header=False, index=False)
    delivery = read_file("official_results", tmp_path / "canton.xlsx")
    table = delivery.table[["mode", "row", "east", "aadt", "heavy_share_percent", "exceedance_surface_water"]].fillna(
        -1
    )

    assert table.to_numpy().tolist() == [["road", 7, 2_600_050, 12_345, 6, 0.06], ["road", 8, 2_600_150, 900, 1, -1]]
    assert "swapped" in [finding.check for finding in delivery.findings]


def test_a_reference_to_nothing_is_refused(tmp_path):
    path = write_transfer(tmp_path / "a.xtf", ROAD, "Datenpunkt", [((EAST, NORTH), {"Ergebnis": {"AmpelCodeGW": 1}})])
    path.write_text(path.read_text().replace('REF="Ergebnis1"', 'REF="x"'))
    with pytest.raises(DataError, match="row 1: These points refer to a Ergebnis"):
        read_file("official_results", path)
