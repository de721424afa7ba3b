"""A what-if's answer for its site."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from pytest import approx

from rescreen.messages import translate
from rescreen.outputs.report.pages import render_answer_page
from rescreen.questions.whatif.answer import ask_what_if
from rescreen.questions.whatif.plan import read_plan
from rescreen.questions.whatif.tables import plot_what_if, present_what_if
from rescreen.questions.whatif.trial import Trial
from tests.support.valley import screen_valley
from tests.support.workspaces import add_config, edit_table

SITES = {  # each a hectare beside one mode
    "rail": [2646400, 1222400, 2646500, 1222500],
    "road": [2648000, 1221400, 2648100, 1221500],
    "pipeline": [2645000, 1223800, 2645100, 1223900],
}


@pytest.fixture
def plan(tmp_path):
    def write(mode, *people, more=""):
        text = "".join(f"[[people]]\narea = {SITES[mode]}\n{one}\n" for one in people)
        (tmp_path / "plan.toml").write_text(text + more, encoding="utf-8")
        return tmp_path / "plan.toml"

    return write


@pytest.fixture
def screen(valley, plan):
    """Return the results in reach, without the search for capacity and measures."""

    def run(mode, *people, more=""):
        trial = Trial(valley, read_plan(plan(mode, *people, more=more), valley))
        results = trial.after[mode].results.query("is_asked").set_index("element_id")
        return results.assign(
            **{name: results.get(f"{name}_people", results[name]) for name in ("colour", "exceedance")}
        )

    return run


def add_residents(mode, persons):
    new = pd.DataFrame([{"east": SITES[mode][0] + 50, "north": SITES[mode][1] + 50, "persons": persons, "year": 2026}])
    return lambda folder: edit_table(
        folder / "data/2026/residents.csv",
        lambda cells: pd.concat([cells, new]).groupby(["east", "north", "year"], as_index=False).sum(),
    )


@pytest.mark.slow
@pytest.mark.parametrize("mode", SITES)
def test_the_site_takes_its_capacity_and_not_one_more(valley, plan, screen, mode):
    answer = ask_what_if(valley, plan(mode, "residents = 20"))
    assert [one.mode for one in answer.consultation_zones if one.inside] == [mode] == [answer.capacity.mode]
    assert answer.summary.startswith("The site lies in the consultation zone (Art. 11a StFV)")
    for more in 0, 1:
        colours = screen(mode, f"residents = {answer.capacity.persons + more}")["colour"]
        assert colours.equals(screen(mode, "residents = 1e-9")["colour"]) != bool(more)


@pytest.mark.slow
def test_a_plan_that_turns_a_colour_is_told_with_curves_and_the_package_that_undoes_it(valley, plan, screen, tmp_path):
    answer = ask_what_if(valley, plan("rail", "residents = 660"))
    first, real = answer.elements[0], screen_valley(tmp_path / "real", add_residents("rail", 660)).elements
    assert (first.colour_before, first.colour_after) == ("yellow", "orange")
    assert first.exceedance_after == approx(
        real["rail"].set_index("element_id")["exceedance"][first.element_id], rel=0.01
    )
    assert first.curves_after["people_all"][0][0] > first.curves_before["people_all"][0][0]
    assert answer.deaths_after == approx(sum(one["expected_deaths"].sum() for one in real.values()), rel=1e-5)
    assert "Konsultationsbereich" in translate(answer.summary, "de")

    sets = {"slow_chlorine": "un1017_share = 1", "speed_60": "speed_kmh = 60", "speed_40": "speed_kmh = 40"}
    changes = "".join(
        f"[[change]]\nmode = 'rail'\nelements = {one.elements}\nset = {{ {sets[one.name]} }}\n"
        for one in answer.package.measures
    )
    assert screen("rail", "residents = 660", more=changes)["colour"].equals(screen("rail", "jobs = 1e-9")["colour"])

    shown = present_what_if(answer, 5)
    page = render_answer_page(shown, "fr", answer)
    assert page.index("périmètre de consultation") < page.index("<table")
    assert all("<svg" in svg for svg in plot_what_if(answer, valley.inputs.parameters, "en").values())


def test_only_what_a_plan_can_reach_is_screened_again(valley, plan):
    reach = Trial(valley, read_plan(plan("pipeline", "residents = 9"), valley)).reach
    assert "road" not in reach
    assert 0 < len(reach["pipeline"]) < len(valley.elements["pipeline"]) / 3


@pytest.mark.parametrize("mode", SITES)
def test_a_gathering_counts_for_its_hours(screen, mode):
    nobody, always, rare = (
        screen(mode, people)
        for people in (
            "jobs = 1e-9",
            *(f"kind = 'gathering'\npersons = 3000\nhours_per_year = {n}" for n in (8760, 876)),
        )
    )
    added = (always["expected_deaths"] - nobody["expected_deaths"]).sum()
    assert (rare["expected_deaths"] - nobody["expected_deaths"]).sum() == approx(added / 10, rel=1e-3)
    assert rare["exceedance"].max() == approx(always["exceedance"].max() / 10, rel=0.05)


@pytest.mark.parametrize("mode", SITES)
def test_a_school_keeps_working_hours_and_a_hospital_is_never_empty(screen, mode):
    school, jobs, hotel, hospital = (
        screen(mode, people)["expected_deaths"].sum()
        for people in (
            "kind = 'Schule'\npersons = 50",
            "jobs = 50",
            "kind = 'hotel'\npersons = 50",
            "kind = 'hospital'\npersons = 50",
        )
    )
    assert school == approx(jobs, rel=1e-6)
    assert hospital > max(school, hotel) > screen(mode, "jobs = 1e-9")["expected_deaths"].sum()


@pytest.mark.slow
def test_a_hospital_beside_a_pipeline_equals_a_special_object(screen, tmp_path):
    def add_hospital(folder):
        pd.DataFrame([{"kind": "hospital", "persons": 200, "geometry": shapely.box(*SITES["pipeline"]).wkt}]).to_csv(
            folder / "objects.csv", index=False
        )
        add_config(folder, '[sources.special_objects]\nlocation = "objects.csv"')

    real = screen_valley(tmp_path / "real", add_hospital).elements["pipeline"]["exceedance"].max()
    assert screen("pipeline", "kind = 'hospital'\npersons = 200")["exceedance"].max() == approx(real, rel=0.02)


def test_people_who_leave_are_taken_from_the_site(screen):
    same, fewer, replaced = (
        screen("rail", *people)["expected_deaths"].sum()
        for people in (["jobs = 1e-9"], ["residents = -100"], ["residents = -100", "residents = 100"])
    )
    assert fewer < same == approx(replaced, rel=1e-6)


def test_an_outline_from_a_gis_file_in_degrees(valley, plan, tmp_path):
    gpd.GeoSeries([shapely.box(*SITES["rail"])], crs=2056).to_crs(4326).to_file(tmp_path / "site.gpkg")
    [site] = read_plan(plan("rail", more="[[people]]\narea = 'site.gpkg'\njobs = 5"), valley).sites
    assert site.bounds == approx(SITES["rail"], abs=0.01)


@pytest.mark.slow
def test_a_change_of_drainage_is_answered_for_groundwater(valley, plan):
    answer = ask_what_if(valley, plan("road", more="[[change]]\nmode = 'road'\nset = { drainage = 'infiltration' }"))
    assert "from red to green for groundwater" in answer.summary
    assert answer.modes["road"].km_after["red"] == 0
