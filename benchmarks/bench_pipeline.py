"""The length of the Swiss gas network, through a synthetic national population."""

import sys

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from benchmarks.measure import at_most, run_python, time_empty_flow, under_gb
from benchmarks.population import SWITZERLAND, make_buildings, make_hectares
from rescreen.network.lines import Ruler
from rescreen.pipeline.roles.pipelines import FIELDS
from rescreen.release.computing.stages import compute_layers
from rescreen.reuse import MemoryCache
from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from rescreen.sources.delivery import Delivery

NETWORK_KM = 2142
LINE_KM = 21
STEP_M = 50
STRETCH_M = 1000
# Diameter in mm, wall in mm, pressure in bar, and share of the lines. Large transit pipes are a seventh.
PIPES = [
    (219.1, 5.0, 64.0, 0.25),
    (273.0, 5.0, 70.0, 0.2),
    (323.9, 5.6, 70.0, 0.15),
    (406.4, 7.1, 70.0, 0.16),
    (609.6, 8.0, 70.0, 0.1),
    (914.0, 12.5, 67.5, 0.07),
    (1219.0, 17.5, 75.0, 0.07),
]
POPULATIONS = {"hectares": make_hectares, "buildings": make_buildings}


def make_pipelines(km=NETWORK_KM, area=SWITZERLAND, seed=1) -> gpd.GeoDataFrame:
    """Return synthetic winding lines as a `pipelines` file holds them, one row for each kilometre."""
    random = np.random.default_rng(seed)
    count, steps = max(km // LINE_KM, 1), LINE_KM * 1000 // STEP_M
    heading = random.uniform(0, 2 * np.pi, (count, 1)) + random.normal(0, 0.05, (count, steps + 1)).cumsum(1)
    way = STEP_M * np.stack([np.cos(heading), np.sin(heading)], axis=-1).cumsum(axis=1)
    starts = random.uniform(area[:2] - way.min(axis=1), area[2:] - way.max(axis=1))
    line, from_m = np.divmod(np.arange(count * LINE_KM) * STRETCH_M, LINE_KM * 1000)
    pipes = np.array(PIPES)
    kind = np.searchsorted(pipes[:, 3].cumsum(), (line + 0.5) / count)
    columns = {
        "line": [f"Synthetic {number + 1}" for number in line],
        "from_m": from_m.astype(float),
        "to_m": from_m + float(STRETCH_M),
        **dict(zip(["diameter_mm", "wall_mm", "pressure_bar"], pipes[kind, :3].T, strict=True)),
        "year_built": random.integers(1965, 2020, count)[line],
        "cover_m": random.choice([1.0, 1.2, 1.6, 2.2], len(line)),
        "building_zone": random.random(len(line)) < 0.1,
    }
    ruler = Ruler(shapely.linestrings(starts[:, None] + way))
    return gpd.GeoDataFrame(columns, geometry=ruler.extract(line, from_m, from_m + STRETCH_M), crs="EPSG:2056")


def screen_nation(population: str) -> None:
    pipelines = make_pipelines()
    along = shapely.get_coordinates(pipelines.geometry.to_numpy())
    tables = {
        "pipelines": pipelines.reindex(columns=[field.name for field in FIELDS]),
        "residents": POPULATIONS[population](along=along),
        "jobs": POPULATIONS[population](500_000, along=along, seed=2),
    }
    deliveries = {role: _deliver(role, table) for role, table in tables.items()}
    layer = compute_layers(Inputs(deliveries, load_parameters(), reuse=MemoryCache()))["pipeline"]
    print(layer.elements["colour"].value_counts().to_dict(), f"{len(layer.curves):,} points of curves")


def _deliver(role: str, table: pd.DataFrame) -> Delivery:
    table = table.assign(file=f"{role}.csv", row=np.arange(len(table)) + 2, corrected=False)
    return Delivery(role, table, coverage=None if role == "pipelines" else shapely.box(*SWITZERLAND))


def measure():
    for population in POPULATIONS:
        work = f"{NETWORK_KM:,} km of pipeline through national {population}"
        cost = run_python(["-m", "benchmarks.bench_pipeline", population])
        yield at_most(work, cost.seconds, "an empty flow", time_empty_flow(), 5)
        yield under_gb(work, cost.peak_gb, 4)


if __name__ == "__main__":
    screen_nation(sys.argv[1])
