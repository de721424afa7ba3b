from functools import partial

import openpyxl
import pandas as pd
import pytest

from rescreen.modes import MODE_NAMES
from rescreen.road.method.inputs import CHOICES, DENSITIES, INPUTS
from rescreen.road.roles.shared.fields import INPUT_FIELDS
from tests.support.road import PUBLISHED, read_example
from tests.support.saving import save_table

pytestmark = pytest.mark.long

read_excel = partial(pd.read_excel, engine="calamine")
PLAIN = {"road_type": "main_road", "lanes": 1, "aadt": 9000, **dict.fromkeys(DENSITIES, 100)}


@pytest.fixture
def screen(cli, tmp_path):
    def run(rows, *options, way="clean"):
        return cli("screen", "road", save_table(pd.DataFrame(rows), tmp_path, way), *options)

    return run


def test_fields_are_the_inputs_of_the_method():
    assert tuple(field.name for field in INPUT_FIELDS) == INPUTS
    assert {one.name: set(one.choices) for one in INPUT_FIELDS if one.choices} == {
        name: set(choices) for name, choices in CHOICES.items()
    }


def test_the_example_as_json_workbook_and_plots(screen, tmp_path):
    (element,) = screen(read_example(note="=1+1"), "--json").json
    sheets = read_excel(tmp_path / "clean_results.xlsx", sheet_name=None)

    assert (element["colour"], round(element["exceedance"], 5), element["note"]) == ("yellow", 0.01084, "=1+1")
    assert set(element["curves"]) == set(pd.read_csv(PUBLISHED / "road-example-curves.csv")["curve"])
    assert element["curves"]["groundwater_petrol"] == [
        [0.296, pytest.approx(2.52e-6, rel=2e-3)],
        [0, pytest.approx(3.1536e-5)],
    ]
    assert list(sheets["elements"].loc[0, ["element_id", "length_m", "note"]]) == ["example", 1000, "=1+1"]
    assert len(sheets["curves"]) == sum(map(len, element["curves"].values()))
    plots = sorted(path.name for path in (tmp_path / "clean_results_plots").iterdir())
    assert plots == ["element_01_example_people.svg", "element_01_example_water.svg"]


def test_german_headers_and_values_and_numbers_for_classes(screen):
    values = {"road_type": "Autobahn", "restraint": "H1", "cross_section": "beidseitig Lärmschutzwände"}
    values |= {"side_access": "beidseitig eingeschränkt", "terrain": "abfallend", "wells": "ja"}
    values |= {"drainage": "Einleitung in Vorfluter", "basin": "langsam durchflossen", "storm_overflow": "Ja"}
    values |= {"flow_direction": "von der Fassung zur Strasse", "water_distance": 200, "slope": 20}
    terms = pd.read_csv(PUBLISHED / "road-example-inputs.csv", index_col="input")["german_term"]
    german = read_example(**values, heavy_share="10 %").rename(columns=terms.str.partition(":")[0])

    assert screen(german, "--json", way="cp1252").json == screen(read_example(), "--json").json


def test_all_faults_come_in_one_message(screen):
    rows = [
        {"element_id": "a", **PLAIN, "road_type": "cycle path", "accident_factor": 11},
        {"element_id": "b", **PLAIN, "aadt": None},
        {"element_id": "a", **PLAIN, "petrol_share": 0.9, "propane_share": 0.2},
        {"element_id": "c", **PLAIN, "terrain": "falling", "water_distance": "near", "wells": "no"},
    ]
    outcome = screen(rows)
    faults = dict(line.split(": ", 1) for line in outcome.err.replace("clean.csv, ", "").splitlines())

    assert outcome.status == 4
    assert "motorway, expressway, main_road" in faults.pop("row 2, column 'road_type'")
    assert "0.1 to 10" in faults.pop("row 2, column 'accident_factor'")
    assert "empty" in faults.pop("row 3, column 'aadt'")
    assert "exceeds 1" in faults.pop("row 4, column 'petrol_share'")
    assert "more than once" in faults.pop("rows 2, 4, column 'element_id'")
    assert "0-10, 10-30" in faults.pop("row 5, column 'water_distance'")
    assert "shoulder, infiltration, outfall" in faults.pop("row 5, column 'drainage'")
    assert not faults


def test_the_summary_names_defaults_tunnels_and_unassessed_water(screen):
    rows = [{"element_id": "a", **PLAIN, "heavy_shar": 0.1}, {"element_id": "b", **PLAIN, "tunnel": "ja"}]
    outcome = screen(rows)

    assert "2 elements: 1 green, 1 tunnel" in outcome.out
    assert "Only people were assessed" in outcome.out
    assert "1 tunnel: outside the method" in outcome.out
    assert "heavy_share, dangerous_share" in outcome.out
    assert "looks like 'heavy_share'" in outcome.err


def test_a_railway_says_that_water_is_not_judged_and_a_full_road_does_not(cli, screen, tmp_path):
    rail = {"element_id": "a", "passenger_trains_per_day": 100, "freight_gross_tonnes": 1e6}
    rail |= {f"residents_{ring}": 100 for ring in ("0_50", "50_250", "250_500", "500_2500")}
    assert "Only people were assessed" in cli("screen", "rail", save_table(pd.DataFrame([rail]), tmp_path)).out
    assert "Only people" not in screen(read_example()).out


def test_a_segment_weighs_its_elements_and_is_not_green_with_an_unknown_one(screen, tmp_path):
    rows = [
        read_example(element_id="../a", segment="x", length_km=1),
        read_example(element_id="b", segment="x", length_km=3, aadt=0),
        read_example(element_id="c", segment="y", aadt=100),
        read_example(element_id="d", segment="y", tunnel="yes"),
    ]
    screen(pd.concat(rows), "--output", tmp_path / "out")
    segments = read_excel(tmp_path / "out" / "clean_results.xlsx", "segments")

    assert segments["exceedance"][0] == pytest.approx(0.01084 / 4, rel=1e-3)
    assert list(segments["colour"]) == ["green", "unknown"]
    assert (tmp_path / "out" / "clean_results_plots" / "segment_01_x_water.svg").exists()


def test_a_source_renews_the_rates_of_a_table(screen):
    outcome = screen(
        [{"element_id": "a", **PLAIN}], "--json", "--source", f"road_damage_classes={PUBLISHED / 'road-accidents.csv'}"
    )

    assert outcome.json[0]["rate_factor"] == pytest.approx(1.51e-8 / 1.5e-8, rel=0.005)
    assert "rate_factor" in outcome.json[0]["estimated"]


def test_the_template_reads_back_once_filled_in(cli, tmp_path):
    path = tmp_path / "roads.xlsx"
    cli("screen", "road", "--template", path)
    assert "no rows" in cli("screen", "road", path).err
    book = openpyxl.load_workbook(path)
    sheet, example = book["elements"], read_example().iloc[0]
    sheet.append([example.get(cell.value) for cell in sheet[1]])
    book.save(path)
    guide = read_excel(path, "guide", index_col="column")

    assert '"motorway,expressway,main_road"' in [one.formula1 for one in sheet.data_validations.dataValidation]
    assert (guide.loc["heavy_share", "default"], guide.loc["groundwater_depth", "unit"]) == (0.06, "m")
    assert round(cli("screen", "road", path, "--json").json[0]["exceedance"], 5) == 0.01084


@pytest.mark.parametrize("mode", MODE_NAMES)
def test_every_mode_has_a_template_that_is_never_overwritten(cli, tmp_path, mode):
    path = tmp_path / "template.xlsx"
    assert cli("screen", mode, "--template", path).status == 0
    before = path.read_bytes()

    assert "element_id" in read_excel(path)
    assert cli("screen", mode, "--template", path).status == 2
    assert cli("screen", mode, path, "--output", path).status == 2
    assert path.read_bytes() == before


def test_a_workspace_lends_its_parameters_and_its_releases_stay_untouched(cli, tmp_path):
    (tmp_path / "rescreen.toml").write_text("[parameters.road]\nheavy_share = 0.12\n")
    release = tmp_path / "releases" / "1"
    release.mkdir(parents=True)
    (release / "release.json").touch()
    path = save_table(pd.DataFrame([{"element_id": "a", **PLAIN}]), release)

    assert cli("-C", tmp_path, "screen", "road", path, "--json").json[0]["heavy_share"] == 0.12
    assert (tmp_path / "clean_results.xlsx").exists()
    assert len(list(release.iterdir())) == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["roads", "a.csv"], "Did you mean 'road'"),
        (["road", "absent.csv"], "no such file"),
        (["road", "a.csv", "--source", "resident=b.csv"], "Did you mean 'residents'"),
        (["road", "a.csv", "--output", "b.csv"], ".xlsx"),
    ],
)
def test_a_wrong_call_is_explained(cli, arguments, words):
    outcome = cli("screen", *arguments)
    assert outcome.status == 2
    assert words in outcome.err


def test_the_flags_of_a_release_stay_with_its_rows(screen):
    (element,) = screen(read_example(flags="data_edge, accident_factor"), "--json").json
    assert element["flags"] == "data_edge"


def test_headers_may_carry_the_published_units(screen):
    units = pd.read_csv(PUBLISHED / "road-example-inputs.csv").dropna(subset="unit")
    table = pd.DataFrame(read_example()).rename(
        columns={one.input: f"{one.input} [{one.unit}]" for one in units.itertuples()}
    )
    outcome = screen(table, "--json")
    assert (round(outcome.json[0]["exceedance"], 5), outcome.err) == (0.01084, "")


def test_traffic_that_lost_its_thousands_is_doubted(screen):
    assert "row 2, column 'aadt': Under 200 vehicles" in screen(read_example(aadt="20.000")).err
