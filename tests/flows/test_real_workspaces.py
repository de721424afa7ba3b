import os
import sqlite3
import subprocess
import sys

import pandas as pd
import pytest

from tests.support.workspaces import copy_real_workspace, replace_text

STEPS = ["fetch", "snapshot", "read", "validate", "rates", "attributes", "screen", "compare", "publish"]


def test_zurich_railways_need_no_server_and_make_no_noise(real_data, tmp_path, monkeypatch):
    folder = copy_real_workspace(real_data, "zurich-rail", tmp_path / "Zürich 100%? #1", monkeypatch)
    env = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT")}
    run = subprocess.run(
        [sys.executable, "-m", "rescreen", "update"], cwd=folder, env=env, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert [line.split()[0] for line in run.stderr.splitlines()] == ["start", *STEPS]
    for words in ["rail, km: ", "estimated or default", "indicative", "report.html"]:
        assert words in run.stdout

    table = pd.read_csv(folder / "releases/0001/rail.csv")
    assert len(table) == 1691
    assert set(table["colour"]) <= {"green", "yellow", "orange", "red"}
    assert table.filter(regex=r"^residents_\d").mean().tolist() == pytest.approx([3990, 4437, 4605, 3552], rel=0.01)
    assert table["estimated"].str.contains("goods").all()
    assert set(table["basis"]) == {"indicative"}

    database = sqlite3.connect((folder / ".rescreen/prefect/prefect.db").as_uri(), uri=True)
    tasks = database.execute("select name, state_name from task_run order by start_time").fetchall()
    parts = ["fetch rail_traffic", "fetch residents", "fetch stations", "screen rail"]
    assert [name for name, _ in tasks if name not in parts] == STEPS
    assert sorted(tasks) == sorted((name, "Completed") for name in (*STEPS, *parts))


def test_lenzburg_is_unknown_where_its_population_data_end(cli, prefect_api, real_data, tmp_path, monkeypatch):
    folder = copy_real_workspace(real_data, "lenzburg", tmp_path, monkeypatch)
    assert cli("-C", folder, "update").status == 0
    table = pd.read_csv(folder / "releases/0001/rail.csv")
    assert len(table) == 637
    assert (table["colour"] == "unknown").sum() == pytest.approx(233, rel=0.01)


def test_older_train_counts_without_freight_are_blocked(cli, prefect_api, real_data, tmp_path, monkeypatch):
    folder = copy_real_workspace(real_data, "zurich-rail", tmp_path, monkeypatch)
    replace_text(folder / "rescreen.toml", "2020-11", "2019-08")
    run = cli("-C", folder, "update")
    assert run.status == 4
    assert "freight" in run.err
    assert not (folder / "releases").exists()


def test_zurich_names_only_the_renewed_counts_as_causes(cli, prefect_api, real_data, tmp_path, monkeypatch):
    config = copy_real_workspace(real_data, "zurich", tmp_path, monkeypatch) / "rescreen.toml"
    later = config.read_bytes()
    replace_text(
        config, "2025/Annual_results_ Measuring_station_adtwithclasses2025.csv", "2022/average_volumen2022.csv"
    )
    replace_text(config, "2025-01/", "2020-04/")
    assert cli("-C", tmp_path, "update").status == 0
    config.write_bytes(later)
    run = cli("-C", tmp_path, "update")
    assert run.out.startswith("Release 2 is ")
    assert len((run.out + run.err).splitlines()) <= 40

    change = cli("-C", tmp_path, "diff", 1, 2, "--json").json
    assert {cause for cause, part in change["causes"].items() if part} == {"road_counts", "stations"}
    assert any("heavy_share: default → measured" in line for line in change["modes"]["road"]["marks_changed"])
    assert len(pd.read_csv(tmp_path / "releases/0002/road.csv")) == 806
    rail = pd.read_csv(tmp_path / "releases/0002/rail.csv")
    assert rail["flags"].astype("str").str.contains("chord").mean() < 0.02
    assert cli("-C", tmp_path, "reproduce", 2, "--json").json["ok"]
