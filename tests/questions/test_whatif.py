import geopandas as gpd
import pandas as pd
import pytest

from rescreen.disk import digest_file
from tests.support.workspaces import edit_table, scale_column, screen_workspace

SITE = "[[people]]\narea = [2646400, 1222300, 2646500, 1222400]\n"


@pytest.fixture
def ask(cli, demo_workspace, tmp_path):
    def run(text):
        (tmp_path / "whatif.toml").write_text(text)
        return cli("-C", demo_workspace, "whatif", tmp_path / "whatif.toml", "--json")

    return run


def test_empty_what_if_changes_nothing(ask):
    change = ask("").json
    assert (change["total_change"], change["causes"], change["inputs"]) == (0, {}, [])
    assert all(mode["km_before"] == mode["km_after"] for mode in change["modes"].values())


def test_what_if_equals_a_real_update_and_leaves_the_workspace(ask, demo_workspace, workspace):
    files = {file: digest_file(file) for file in (demo_workspace / "releases").rglob("*.*")}
    change = ask(
        "[[people]]\narea = [2645000, 1223800, 2645100, 1223900]\nresidents = 400\n"
        '[[change]]\nmode = "rail"\nscale = { "*_tonnes" = 1.5 }\n'
        '[[change]]\nmode = "road"\nscale = { aadt = 1.2 }\n'
        '[[change]]\nmode = "pipeline"\nset = { slabs = true }\n'
    ).json
    assert {file: digest_file(file) for file in files} == files

    data = workspace / "data"
    new = pd.DataFrame([{"east": 2645050, "north": 1223850, "persons": 400, "year": 2026}])
    edit_table(
        data / "2026/residents.csv",
        lambda cells: pd.concat([cells, new]).groupby(["east", "north", "year"], as_index=False).sum(),
    )
    scale_column(data / "2026/dangerous-goods.csv", "tonnes", 1.5)
    scale_column(data / "2026/road-traffic.csv", "aadt", 1.2)
    edit_table(data / "pipeline.csv", lambda pipes: pipes.assign(slabs="yes"))
    for name, real in screen_workspace(workspace).manifest.modes.items():
        assert change["modes"][name]["deaths_after"] == pytest.approx(real.expected_deaths, rel=1e-6)
        assert change["modes"][name]["deaths_after"] != pytest.approx(change["modes"][name]["deaths_before"], rel=0.01)
        assert change["modes"][name]["km_after"] == real.km_by_colour
    assert set(change["causes"]) == {"residents", "measures"}


@pytest.mark.parametrize(("mode", "measure"), [("rail", "speed_kmh = 40"), ("road", 'restraint = "concrete_wall"')])
def test_measure_acts_on_its_stretch_alone(ask, demo_workspace, mode, measure):
    released = gpd.read_parquet(demo_workspace / f"releases/0002/{mode}.parquet").nlargest(1, "expected_deaths").iloc[0]
    change = ask(f'[[change]]\nmode = "{mode}"\nelements = ["{released["element_id"]}"]\nset = {{ {measure} }}').json
    assert 0 < abs(change["total_change"]) < released["expected_deaths"]
    if mode == "rail":  # from the network's mean speed factor to that of 40 km/h, which chlorine partly has already
        assert change["total_change"] == pytest.approx(-released["expected_deaths"] * (1 - 0.1 / 1.13), rel=0.01)


def test_new_jobs_add_to_the_estimated_ones(ask):
    change = ask("[[people]]\narea = [2645000, 1222600, 2645100, 1222700]\njobs = 10").json
    assert 0 < change["causes"]["jobs"] < 0.01 * change["deaths_before"]


def test_new_residents_keep_the_part_of_the_jobs_that_they_bring(ask):
    people = "[[people]]\narea = [2645000, 1222600, 2645100, 1222700]\n"
    alone = ask(f"{people}residents = 500").json["causes"]
    both = ask(f"{people}jobs = 0.001\n{people}residents = 500").json["causes"]
    assert both["residents"] == pytest.approx(alone["residents"], rel=1e-3)


def test_new_people_never_make_an_unknown_element_known(ask):
    change = ask("[[people]]\narea = [2650600, 1221000, 2650900, 1221400]\nresidents = 50").json
    road = change["modes"]["road"]
    assert road["km_after"]["unknown"] == road["km_before"]["unknown"] > 0
    assert "road element nearest to people.1 is unknown" in change["notes"][0]


def test_measure_without_effect_gives_its_one_reason_also_beside_others(ask):
    notes = ask(
        '[[change]]\nmode = "road"\nscale = { aadt = 1.3 }\n'
        '[[change]]\nmode = "rail"\nset = { detector_better_km = 5, detector_worse_km = 5 }\n'
        '[[change]]\nmode = "pipeline"\nset = { slabs = false }\n'
        '[[change]]\nmode = "road"\nset = { valve = true }\n'
        '[[change]]\nmode = "road"\nelements = ["East_0058"]\nset = { restraint = "h2" }\n'
    ).json["notes"]
    assert [note.partition(" result. ")[2] for note in notes] == [
        "The method cannot see detectors: their factors, rail.detector_factors, are all 1.",
        "The stretch has these values already.",
        "The method cannot see it here: the results are the same for the old and the new values.",
        "The stretch has no result: outside the residents' coverage.",
    ]
    assert notes[0].startswith("change.2 (detector_better_km, detector_worse_km) alters no rail result")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[people]]\narea = [2600000, 1200000, 2600100, 1200100]\nresidents = 5", "people.1.area: this lies"),
        ("[[people]]\narea = [1, 2, 3]\nresidents = 5", "west, south, east, north"),
        ('[[change]]\nmode = "rail"\narea = [0, 0, 1, 1]\nset = { speed_kmh = 40 }', "no rail element lies there"),
        ('[[change]]\nmode = "rail"\nset = { speed = 40 }', "'speed_kmh'"),
        ('[[change]]\nmode = "rail"\nset = { speed_kmh = -1 }', "speed_kmh cannot be -1"),
        ('[[change]]\nmode = "rail"\nscale = { speed_kmh = 0.5 }', "has no value"),
        ('[[change]]\nmode = "road"\nset = { cross_section = "wall" }', "noise_walls"),
        ('[[change]]\nmode = "road"\nplace = "Valley motorway"\nscale = { aadt = 2 }', "Write one of them"),
        ("[[people]]\narea = [264500, 1222600, 2645100, 1222700]\nresidents = 5", "2,381 km across"),
        ("[[people]]\narea = [2645000, 1222600, 2645100, 1222700]", "adds nobody"),
        ('[[change]]\nmode = "road"\nset = { aadt = 9000 }\nscale = { aadt = 2 }', "both set and scaled"),
        ('[[change]]\nmode = "ship"\nscale = { aadt = 2 }', "rail, road, pipeline"),
        (f"{SITE}resident = 5", "Did you mean 'residents'"),
        (f"{SITE}residents = -5000", "5,000 residents cannot leave: the data have only"),
        (f"{SITE}kind = 'scool'\npersons = 5", "Did you mean 'school'"),
        (f"{SITE}kind = 'school'", "together"),
        (f"{SITE}kind = 'hotel'\npersons = 5\nhours_per_year = 9", "only the kind 'gathering'"),
        ("[[people]]\narea = 'site.gpkg'\nresidents = 5", "site.gpkg: there is no such file"),
    ],
)
def test_wrong_what_if_names_the_place_and_remedy(ask, text, words):
    run = ask(text)
    assert run.status == 2
    assert words in run.err


@pytest.mark.parametrize("mode", ["rail", "road", "pipeline"])
@pytest.mark.parametrize("margin", [0.999, 1.001])
def test_colour_changes_just_beyond_the_headroom_of_people(workspace, demo_workspace, mode, margin):
    released = gpd.read_parquet(demo_workspace / f"releases/0002/{mode}.parquet")
    element = released.nsmallest(1, "headroom_people").iloc[0]
    scale_column(workspace / "data/2026/residents.csv", "persons", element["headroom_people"] * margin)
    grown = screen_workspace(workspace).elements[mode].set_index("element_id").loc[element["element_id"]]
    assert (grown["colour"] == element["colour"]) == (margin < 1)


@pytest.mark.parametrize(
    ("mode", "growth"),
    [
        ("rail", '[[change]]\nmode = "rail"\nscale."*_tonnes" = {}'),
        ("road", '[[change]]\nmode = "road"\nscale.dangerous_share = {}'),
    ],
)
@pytest.mark.parametrize("margin", [0.999, 1.001])
def test_colour_changes_just_beyond_the_headroom_of_goods(ask, demo_workspace, mode, growth, margin):
    released = gpd.read_parquet(demo_workspace / f"releases/0002/{mode}.parquet")
    element = released.nsmallest(1, "headroom_goods").iloc[0]
    change = ask(growth.format(element["headroom_goods"] * margin)).json
    changed = [one["element_id"] for one in change["modes"][mode]["changed_colour"]]
    assert (element["element_id"] in changed) == (margin > 1)
