"""The inputs of the water method, and what follows directly from them."""

import numpy as np

from rescreen.risk.cases import Arrays

CHOICES = {
    "terrain": ("falling", "flat"),
    "water_distance": ("0-10", "10-30", "30-100", "100-200", ">200"),
    "slope": ("2-5", "5-10", "10-20", ">20"),
    "drainage": ("shoulder", "infiltration", "outfall"),
    "basin": ("none", "fast", "slow"),
    "valve": ("no", "yes"),
    "response_time": ("<20", "20-40", ">40"),
    "storm_overflow": ("no", "yes"),
    "wells": ("no", "yes"),
    "flow_direction": ("towards_road", "parallel", "towards_wells"),  # reaches one, two or three bands
}
DISTANCE_LIMITS_M, SLOPE_LIMITS_DEG = (10, 30, 100, 200), (5, 10, 20)
WELL_YIELDS = ("well_yield_0_100", "well_yield_100_200", "well_yield_200_500")
WATER_INPUTS = (
    *("terrain", "water_distance", "slope", "wells", "flow_direction", *WELL_YIELDS, "groundwater_depth"),
    *("drainage", "basin", "basin_volume", "oil_volume", "valve", "storm_overflow", "response_time"),
    "max_area",
)


def is_choice(inputs: Arrays, name: str, choice: str) -> np.ndarray:
    return inputs[name] == CHOICES[name].index(choice)


def classify_distance(distance_m: np.ndarray) -> np.ndarray:
    """Return positions among the choices. A limit goes to the nearer class, and NaN to the farthest."""
    return np.searchsorted(DISTANCE_LIMITS_M, distance_m)


def has_run_off(inputs: Arrays) -> np.ndarray:
    return is_choice(inputs, "terrain", "falling") & ~is_choice(inputs, "water_distance", ">200")


def sum_well_yield(inputs: Arrays) -> np.ndarray:
    """Return the yield in l/min of the wells that a spill can reach."""
    bands = [np.fmax(inputs[name], 0) * (band <= inputs["flow_direction"]) for band, name in enumerate(WELL_YIELDS)]
    return sum(bands) * is_choice(inputs, "wells", "yes")
