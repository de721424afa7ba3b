"""Workspaces that earlier versions wrote, on synthetic data. Each must keep opening whole."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from rescreen import FORMAT_VERSION
from rescreen.api import read_results
from tests.support.workspaces import scale_column

STORED = Path(__file__).parent / "stored"
pytestmark = pytest.mark.across


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_workspace_opens_and_goes_on(cli, prefect_api, tmp_path, version):
    def ask(*arguments):
        run = cli("-C", tmp_path, *arguments, "--json")
        assert run.status in (0, 3), run.err
        return run.json

    shutil.unpack_archive(STORED / f"format-{version}.tar.xz", tmp_path, filter="data")
    assert ask("verify")["ok"]
    assert len(read_results(tmp_path / "releases/0002", "rail")) == 81
    assert set(ask("diff", 2, 1)["causes"]) >= {"residents", "rail_goods", "road_traffic"}
    if version == 1:  # it was not recorded, which is not the same as 0 km
        assert ask("diff", 1, 2, "--html", tmp_path / "diff.html")["modes"]["rail"]["people_only_km"] is None
    explained = ask("explain", "2646550,1222380")
    assert [(one["state"], one["colour"]) for one in explained["history"]] == [
        ("published", "green"),
        ("approved", "yellow"),
    ]
    assert explained["scenarios"]
    assert [one["author"] for one in explained["corrections"]] == ["Risk office"]

    scale_column(tmp_path / "data/stations.csv", "boardings_per_day", 1.1)
    outcome = ask("update")
    assert outcome["release"] == 3
    assert outcome["change"]["causes"]["stations"] > 0
    assert [one["name"] for one in outcome["change"]["inputs"] if one["kind"] == "source"] == ["stations"]
    assert ask("verify")["ok"]


@pytest.mark.slow
@pytest.mark.parametrize("archive", sorted(STORED.glob("version-*.tar.xz")), ids=lambda path: path.name)
def test_releases_of_every_version_reproduce(cli, tmp_path, archive):
    shutil.unpack_archive(archive, tmp_path, filter="data")
    assert cli("-C", tmp_path, "verify").status == 0
    for release in (1, 2):
        result = cli("-C", tmp_path, "reproduce", release, "--json").json
        assert result["ok"], result
        assert {"rail.parquet", "road.parquet", "pipeline.parquet", "rail_curves.parquet"} <= set(result["files"])
    assert (
        read_results(tmp_path / "releases/0002", "rail").filter(like="platform").select_dtypes("number").any(axis=None)
    )


@pytest.mark.slow
def test_a_release_reproduces_without_the_processors_wide_instructions(tmp_path):
    """They round powers and logarithms differently. The stored release was made with AVX-512."""
    shutil.unpack_archive(STORED / "version-0.2.0.tar.xz", tmp_path, filter="data")
    environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512F AVX512CD AVX512_SKX AVX512_ICL AVX512_SPR"}
    command = [sys.executable, "-m", "rescreen", "-C", tmp_path, "reproduce", "--json"]
    result = json.loads(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)
    assert result["files"]["pipeline.parquet"] == "within rounding"
    assert 0 < result["largest_difference"] < 1e-7
