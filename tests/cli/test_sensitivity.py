import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support.road import read_example

pytestmark = pytest.mark.long
RAIL = {"passenger_trains_per_day": 400, "freight_gross_tonnes": 1e7} | {
    f"residents_{ring}": 5000 for ring in ("0_50", "50_250", "250_500", "500_2500")
}


@pytest.fixture
def run(cli, tmp_path):
    """Run in a workspace that samples little, with a table of each mode."""
    settings = "[parameters.sensitivity]\nruns = 512\nstudy_runs = 64"
    (tmp_path / "rescreen.toml").write_text(settings)
    read_example().assign(element_id="A1").to_csv(tmp_path / "road.csv", index=False)
    rows = [RAIL | {"element_id": "open"}, RAIL | {"element_id": "gap", "residents_0_50": None}]
    pd.DataFrame(rows).to_csv(tmp_path / "rail.csv", index=False)
    return lambda *arguments: cli("-C", tmp_path, "sensitivity", *arguments)


def index_inputs(result, output="deaths"):
    return {row["input"]: row for row in result["outputs"][output]["inputs"]}


def test_a_study_states_its_gaps_and_ranges(run, tmp_path):
    outcome = run("study", "surface-water", "--plot", "study.svg")
    for words in "not reproduced exactly", "3.74 points", "0.46 points", "±2.5 %", "1000 to 130000":
        assert words in outcome.out
    assert "±2.5 %" in (tmp_path / "study.svg").read_text(encoding="utf-8")
    result = run("study", "groundwater", "--json").json
    assert (result["inputs"][0]["variable"], result["value"]) == ("x13", approx(3.073866))


def test_a_road_is_ranked_for_people_and_both_waters(run, tmp_path):
    result = run("table", "road.csv", "--plot", "ranking.svg", "--json").json
    assert list(result["outputs"]) == ["deaths", "polluted_area_km2", "outage_person_months"]
    for output in result["outputs"]:
        assert index_inputs(result, output)["heavy_share"]["elasticity"] == approx(1)
    assert index_inputs(result)["aadt"]["elasticity"] > 1.1  # more traffic also means more people in queues
    assert "residents" in result["outputs"]["polluted_area_km2"]["without_effect"]
    plot = (tmp_path / "ranking.svg").read_text(encoding="utf-8")
    assert "aadt (18,182 to 22,000)" in plot
    assert "default" in plot


def test_the_indices_of_a_product_are_the_analytic_ones(run):
    """Polluted area is a product of its inputs, so an index follows from their ranges alone."""
    wide = ("--range", "heavy_share=0:0.2", "--range", "dangerous_share=0.04:0.12")
    rows = index_inputs(run("table", "road.csv", *wide, "--json").json, "polluted_area_km2")
    ranges = {name: [float(end.replace(",", "")) for end in rows[name]["range"].split(" to ")] for name in rows}
    spread = pd.Series({name: ((b - a) / (b + a)) ** 2 / 3 for name, (a, b) in ranges.items()})
    expected = 100 * spread / ((1 + spread).prod() - 1)
    assert {name: row["sobol_percent"] for name, row in rows.items()} == approx(expected.to_dict(), abs=4)
    assert list(rows)[:2] == ["heavy_share", "dangerous_share"]


def test_a_road_without_water_inputs_says_so(run, tmp_path):
    read_example().loc[:, :"side_access"].assign(element_id="A1").to_csv(tmp_path / "dry.csv", index=False)
    assert "Not assessed, for lack of inputs: Polluted" in run("table", "dry.csv").out


def test_a_railway_ranks_what_is_estimated_and_says_that_it_is_indicative(run, tmp_path):
    arguments = ("table", "rail.csv", "--mode", "rail", "--element", "open")
    rows = index_inputs(run(*arguments, "--json").json)
    assert next(iter(rows)) == "switch_class"
    assert (rows["switch_class"]["elasticity"], rows["jobs"]["mark"]) == (None, "estimated")
    tonnes = [rows[f"{name}_tonnes"]["elasticity"] for name in ("petrol", "propane", "chlorine")]
    assert sum(tonnes) == approx(1)
    text = run(*arguments, "--range", "switch_class=medium,high", "--plot", "rail.svg").out
    assert "Indicative" in text
    assert "estimated   medium / high" in text
    assert "(indicative)" in (tmp_path / "rail.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("rail.csv --mode rail", "it has 2 elements. Give --element one of open, gap"),
        ("rail.csv --mode rail --element x", "no element 'x'"),
        ("rail.csv --mode rail --element gap", "'gap' is unknown (no residents_0_50)"),
        ("road.csv --range adt=1:2", "Did you mean 'aadt'"),
        ("road.csv --range aadt=1-2", "aadt=LOW:HIGH"),
        ("road.csv --range aadt=nan:2", "must rise"),
        ("road.csv --range heavy_share=5:10", "within 0 to 1"),
        ("road.csv --range restraint=h1,wall", "two or more of none,h1,"),
    ],
)
def test_a_wrong_call_gets_its_remedy(run, arguments, words):
    outcome = run("table", *arguments.split())
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.parametrize("mode", ["rail", "road"])
def test_an_element_of_a_release_is_ranked_from_its_published_folder_alone(cli, demo_workspace, tmp_path, mode):
    folder = shutil.copytree(demo_workspace / "releases" / "0001", tmp_path / "copy")
    table = pd.read_parquet(folder / f"{mode}.parquet")
    worst = table.loc[table.expected_deaths.idxmax()]
    name = f"{mode}:{worst.element_id}"
    result = cli("sensitivity", "element", name, "--release", folder, "--json").json
    assert result["outputs"]["deaths"]["value"] / worst.expected_deaths == approx(100 / worst.length_m)
    assert index_inputs(result)["residents"]["mark"] == worst.residents_mark


def test_a_pipeline_is_ranked_by_its_own_deaths(cli, demo_workspace):
    pipes = pd.read_parquet(demo_workspace / "releases" / "0001" / "pipeline.parquet")
    worst = pipes.loc[pipes.expected_deaths.idxmax()]
    name = f"pipeline:{worst.element_id}"
    result = cli("-C", demo_workspace, "sensitivity", "element", name, "--release", 1, "--json").json
    assert result["outputs"]["deaths"]["value"] / worst.expected_deaths == approx(100 / worst.length_m)
    inputs = index_inputs(result)
    assert inputs["rupture_rate"]["elasticity"] == approx(1)
    assert 0 < sum(inputs[name]["elasticity"] for name in {"residents", "jobs", "traffic"} & {*inputs}) < 1.001


def test_a_pipelines_row_is_ranked_beside_the_people_that_are_given(cli, tmp_path):
    pipe = {"line": "A", "diameter_mm": 914, "wall_mm": 12.5, "pressure_bar": 70, "year_built": 1990}
    pd.DataFrame([pipe]).assign(geometry="LINESTRING (2600000 1200000, 2600020 1200000)").to_csv(
        tmp_path / "pipe.csv", index=False
    )
    east, north = np.mgrid[2_598_000:2_602_000:50, 1_198_000:1_202_000:50].reshape(2, -1)
    pd.DataFrame({"east": east, "north": north, "persons": 5}).to_csv(tmp_path / "people.csv", index=False)
    given = ["--source", "residents=people.csv", "--json"]
    first = cli("-C", tmp_path, "screen", "pipeline", "pipe.csv", *given).json[0]
    call = ["-C", tmp_path, "sensitivity", "table", "pipe.csv", "--mode", "pipeline", "--element", first["element_id"]]
    result = cli(*call, *given).json
    assert result["outputs"]["deaths"]["value"] == approx(first["expected_deaths"] * 100 / first["length_m"])
    assert index_inputs(result)["rupture_rate"]["elasticity"] == approx(1)
    nobody = cli(*call)
    assert (nobody.status, "is unknown" in nobody.err) == (2, True)
