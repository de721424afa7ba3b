"""A workspace in EPSG:3035, with Eurostat's kind of grid."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from rescreen.modes import MODE_NAMES
from rescreen.release.records.folder import Release
from tests.support.region import CORNER


@pytest.fixture
def release(released_region):
    return released_region / "releases" / "0001"


def test_the_release_warns_that_cells_of_1_km_are_coarse(release):
    [coarse] = [one for one in Release(release).manifest.findings if one.check == "coarse_cells"]
    assert coarse.severity == "warning"
    assert "Cells of 1,000 m are coarse for a 50 m ring" in coarse.message
    assert "coarse for a 50 m ring" in (release / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("mode", MODE_NAMES)
def test_every_mode_is_screened_where_it_lies(release, mode):
    elements = gpd.read_parquet(release / f"{mode}.parquet")
    assert elements.crs == gpd.read_file(release / "results.gpkg", layer=mode).crs == "EPSG:3035"
    assert (elements.get("colour_people", elements["colour"]) != "unknown").mean() > 0.8
    assert np.abs(elements[["east", "north"]] - CORNER - 5000).to_numpy().max() < 5000


def test_a_ring_within_one_cell_has_its_density(release, released_region):
    grid = pd.read_csv(released_region / "residents.csv", index_col="GRD_ID")["TOT_P_2021"]
    rail = pd.read_parquet(release / "rail.parquet")
    inner = rail[(np.abs(rail[["east", "north"]] % 1000 - 500) < 450).all(axis=1)]
    east, north = (inner[["east", "north"]].to_numpy(int) // 1000 * 1000).T
    per_km2 = grid[[f"CRS3035RES1000mN{y}E{x}" for x, y in zip(east, north, strict=True)]]
    assert len(inner) > 50
    assert inner["residents_0_50"].to_numpy() == pytest.approx(per_km2.to_numpy(), rel=1e-3)
