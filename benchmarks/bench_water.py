"""Distances to waters and wells, and the bounds of both harms, for as many elements as the nation's ways have."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from benchmarks.measure import Result, at_most, run_python, time_call, time_empty_flow, under_gb
from benchmarks.population import SWITZERLAND
from rescreen.config.reading import ReadOptions
from rescreen.network.elements import cut_lines
from rescreen.risk.parameters import load_parameters
from rescreen.road.water import assess_water
from rescreen.screening.mode import Inputs
from rescreen.sources.read import read_source
from rescreen.surroundings.water import gather_water
from rescreen.surroundings.water.inputs import lay_maps_under

WORK = "Distances and bounds for 135,000 elements, 65,000 km of rivers and 20,000 wells"
CRS, COVERAGE = "EPSG:2056", shapely.box(*SWITZERLAND).buffer(20_000, join_style="mitre")
TRAFFIC = {"road_type": "main_road", "lanes": 1} | {
    f"{who}_{ring}": 0.0 for who in ("residents", "jobs") for ring in ("0_50", "50_200", "200_500")
}


def measure() -> Iterator[Result]:
    yield at_most(WORK, time_assessment(), "an empty flow", time_empty_flow(), 1.5)
    yield under_gb(WORK, run_python(["-m", "benchmarks.bench_water"]).peak_gb, 2)


def make_rivers() -> gpd.GeoDataFrame:
    """Reaches of 1 km, with a vertex every 25 m."""
    lines = _wander(65_000, 1000, 25, 0.3, seed=5)
    return gpd.GeoDataFrame({"name": [f"Synthetic {n + 1}" for n in range(len(lines))]}, geometry=lines, crs=CRS)


def make_wells(count: int = 20_000) -> pd.DataFrame:
    """The yield of every fifth is not known."""
    random = np.random.default_rng(6)
    wells = pd.DataFrame(
        random.uniform(SWITZERLAND[:2], SWITZERLAND[2:], (count, 2)).round(), columns=["east", "north"]
    )
    yields = np.where(random.random(count) < 0.2, -1, random.lognormal(5.5, 1.3, count).round())
    return wells.assign(name=[f"Synthetic {n + 1}" for n in range(count)], **{"yield": yields})


def time_assessment() -> float:
    """Neither a height model nor any drainage is known, so the most cases are open."""
    roads = gpd.GeoDataFrame(
        {"line_id": np.arange(4500).astype(str)}, geometry=_wander(4500, 3000, 50, 0.08, 7), crs=CRS
    )
    elements = cut_lines(roads, 100)
    elements = elements.assign(**TRAFFIC, aadt=np.random.default_rng(8).lognormal(8.7, 0.6, len(elements)))
    with tempfile.TemporaryDirectory() as folder:
        files = {"waters": Path(folder, "waters.gpkg"), "wells": Path(folder, "wells.csv")}
        make_rivers().to_file(files["waters"])
        make_wells().to_csv(files["wells"], index=False)
        options = ReadOptions(coverage=COVERAGE.wkt)
        inputs = Inputs(
            {role: read_source(role, {one.name: one}, options, CRS) for role, one in files.items()}, load_parameters()
        )

    def assess() -> None:
        water = assess_water(lay_maps_under(elements, gather_water(elements, inputs).columns), inputs.parameters)
        water.trace_curves(water.find_bounds())
        water.list_to_survey()

    return time_call(assess)


def _wander(count: int, length_m: int, step_m: int, turn: float, seed: int) -> np.ndarray:
    random = np.random.default_rng(seed)
    heading = random.uniform(0, 2 * np.pi, (count, 1)) + random.normal(0, turn, (count, length_m // step_m + 1)).cumsum(
        1
    )
    way = step_m * np.stack([np.cos(heading), np.sin(heading)], axis=-1).cumsum(axis=1)
    return shapely.linestrings((random.uniform(SWITZERLAND[:2], SWITZERLAND[2:], (count, 1, 2)) + way).round(2))


if __name__ == "__main__":
    time_assessment()
