"""Synthetic pipes, and the method's example pipes."""

from pathlib import Path

import numpy as np
import pandas as pd

from rescreen.pipeline.method.rates import find_fire_frequencies
from rescreen.pipeline.method.windows import lay_windows, rate_windows

PUBLISHED = Path(__file__).parents[1] / "published"
DEFAULTS = {
    "design_factor": np.nan,
    "year_built": 1990,
    "cover_m": 1.0,
    "slabs": False,
    "patrol_interval_days": 14.0,
    "building_zone": False,
    "hazard_zone": "no",
}


def read_published(name):
    return pd.read_csv(PUBLISHED / f"pipeline-{name}.csv")


def list_example_pipes():
    """The report's pipes by inches. It has no diameter for 8 inches and no pipe of 34: those are assumed."""
    pipes = read_published("example-pipes").set_index("diameter_inch")
    pipes = pipes.rename(columns={"outside_diameter_mm": "diameter_mm"}).fillna({"diameter_mm": 219.1})
    names = ["diameter_mm", "pressure_bar", "wall_mm", "yield_strength_mpa"]
    found = {
        inches: DEFAULTS | row[names].to_dict() | {"hazard_zone": {1: "yes", 0.1: "no"}[row["ground_movement_factor"]]}
        for inches, row in pipes.iterrows()
    }
    return found | {34: DEFAULTS | dict(zip(names, [863.6, 70.0, 12.0, np.nan], strict=True))}


PIPES = list_example_pipes()


def lay_pipe(inches=16, length_m=1000, **properties):
    """Elements of a straight pipe that runs east from the origin."""
    start_m = np.arange(0.0, length_m, 10)
    own_m = np.minimum(length_m - start_m, 10)
    place = {"line_id": "A", "start_m": start_m, "length_m": own_m, "east": start_m + own_m / 2, "north": 0.0}
    return pd.DataFrame(place | PIPES[inches] | properties)


def add_frequencies(outcomes, pipes, parameters):
    fires = find_fire_frequencies(pipes, parameters)
    return outcomes.assign(frequency=outcomes["share"] * fires[outcomes["element"]])


def rate_elements(outcomes, pipes, parameters):
    """Each element's exceedance factor in one layer."""
    windows = lay_windows(pipes, parameters)
    exceedance, _ = rate_windows(add_frequencies(outcomes, pipes, parameters), windows, parameters)
    return exceedance[windows.find_worst(exceedance)]


def place(east, north, persons, **more):
    return pd.DataFrame({"east": np.atleast_1d(east), "north": north, "persons": persons, **more}, dtype=float)
