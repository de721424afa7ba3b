"""`rescreen screen pipeline`, and a synthetic pipeline through the real people of Zurich."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.outputs.write import write_results
from rescreen.pipeline.mode import MODE
from rescreen.pipeline.table import read_elements
from rescreen.screening.mode import Surroundings
from tests.support.pipeline_inputs import draw, list_people, list_pipes, make_inputs, screen_pipelines
from tests.support.saving import read_file


def save(table, path):
    table.to_csv(path, index=False)
    return path


def test_a_single_line_is_screened_with_the_given_sources(cli, tmp_path):
    line = save(list_pipes({"owner": "Gas works"}), tmp_path / "line.csv")
    corners = list_people([-1500, -1500, 2500, 2500, 500], [-1500, 1500, -1500, 1500, 60], [1, 1, 1, 1, 200])
    sources = {"residents": corners, "jobs": corners.assign(persons=0)}
    sources["jobs"].loc[5] = list_people(540, -90, 150).iloc[0]
    options = [
        part
        for role, table in sources.items()
        for part in ("--source", f"{role}={save(table, tmp_path / f'{role}.csv')}")
    ]
    outcome = cli("screen", "pipeline", line, *options, "--json")
    assert outcome.status == 0, outcome.err
    results = pd.DataFrame(outcome.json)
    assert results["exceedance"].max() == pytest.approx(7.305, rel=0.005)
    assert results["colour"].value_counts().to_dict() == {"green": 74, "orange": 2, "red": 24}
    assert set(results["owner"]) == {"Gas works"}
    assert set(results["basis"]) == {"indicative"}


def test_without_residents_everything_is_unknown(cli, tmp_path):
    outcome = cli("screen", "pipeline", save(list_pipes(), tmp_path / "line.csv"), "--json")
    assert {element["colour"] for element in outcome.json} == {"unknown"}
    assert "--source residents=FILE" in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (list_pipes({"diameter_mm": 16}), "row 2, column 'diameter_mm': This diameter looks like inches"),
        (list_pipes().drop(columns="diameter_mm"), "Name it 'diameter_mm' or 'diameter_inch'"),
        (list_pipes().drop(columns="geometry"), "has a row without a geometry"),
        (list_pipes({"element_id": "A_1"}), "An element that is already cut needs this value"),
    ],
)
def test_a_bad_line_is_refused(cli, tmp_path, table, message):
    outcome = cli("screen", "pipeline", save(table, tmp_path / "line.csv"))
    assert outcome.status == 4
    assert message in " ".join(outcome.err.split())


def test_a_releases_own_table_gives_its_results(tmp_path):
    pipes = list_pipes({"hazard_zone": None}, {"line": "B", "slabs": "yes", "geometry": draw((400, 9), (655, 9))})
    inputs = make_inputs(pipelines=pipes, residents=list_people(500, 60, 200))
    layer = screen_pipelines(inputs)
    write_results(tmp_path, layer)
    network = read_elements(tmp_path / "pipeline.csv", inputs)
    results = MODE.screen(network.elements, Surroundings(network.nearby, inputs.parameters)).results
    assert results["exceedance"].equals(layer.elements["exceedance"])
    assert network.elements["hazard_zone_mark"].tolist() == layer.elements["hazard_zone_mark"].tolist()


def test_a_synthetic_pipeline_through_zurich_gives_a_release(real_data, prefect_api, cli, tmp_path):
    """It runs from beyond the canton's western border through the city."""
    hectares = real_data / "population/zh-2023/BEVOELKERUNG_HA_P.csv"
    axis = shapely.LineString([(2_666_000, 1_247_020), (2_686_000, 1_247_020)])
    save(list_pipes({"geometry": axis.wkt}), tmp_path / "gas.csv")
    sources = f"[sources.pipelines]\nlocation = 'gas.csv'\n[sources.residents]\nlocation = '{hectares}'"
    (tmp_path / "rescreen.toml").write_text(sources, encoding="utf-8")
    outcome = cli("-C", tmp_path, "update", "--json")
    assert outcome.json["status"] == "published"
    elements, residents = (pd.read_csv(Path(outcome.json["path"], "pipeline.csv")), read_file("residents", hectares))
    assert set(elements["colour"]) == {"green", "yellow", "orange", "red", "unknown"}
    assert set(elements.query("east < 2_668_000")["colour"]) == {"unknown"}
    assert set(elements["basis"]) == {"indicative"}
    assert 2_678_000 < elements["east"][elements["exceedance"].idxmax()] < 2_686_000
    # At night on a weekend everyone is at home, nearly all indoors, and dies within 72 m.
    worst = elements.loc[elements["largest_deaths"].idxmax()]
    grid = np.arange(-49.5, 50)
    near = residents.table[np.hypot(*(residents.table[axis] - worst[axis] for axis in ("east", "north"))) < 200]
    at_home = sum(
        cell.persons
        * (np.hypot(cell.east - worst["east"] + grid[:, None], cell.north - worst["north"] + grid) <= 72).mean()
        for cell in near.itertuples()
    )
    assert at_home < worst["largest_deaths"] < 1.03 * at_home
