"""Factors that keep the network's total release frequency when a method changes.

Both solvers take the same elements twice: with the attributes of the old method, and with those of the new.
"""

import math

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.rail.method.frequency import find_release_frequencies
from rescreen.risk.parameters import Parameters


def combine_factors(switch_class: pd.Series, speed: float, switch: float) -> np.ndarray:
    """Return each element's `normalisation_factor`."""
    return speed * np.where(switch_class == "high", switch, 1)


def sum_releases(elements: pd.DataFrame, parameters: Parameters) -> float:
    """Return the releases a year on all elements whose tonnes are known."""
    releases = find_release_frequencies(elements, parameters) * elements[["length_m"]].to_numpy(float) / 100
    return math.fsum(np.nansum(releases, axis=1))


def solve_speed_factor(old: pd.DataFrame, new: pd.DataFrame, parameters: Parameters) -> float:
    """Return the factor on all rates."""
    total = sum_releases(new, parameters)
    return sum_releases(old, parameters) / total if total else 1.0


def solve_switch_factor(old: pd.DataFrame, new: pd.DataFrame, parameters: Parameters) -> float:
    """Return the factor on the rate of the class `high`; the lower classes keep theirs."""
    is_high = new["switch_class"] == "high"
    wanted = sum_releases(old, parameters) - sum_releases(new[~is_high], parameters)
    present = sum_releases(new[is_high], parameters)
    if wanted == present:
        return 1.0
    if wanted <= 0 or present == 0:
        raise UsageError(
            "rail.previous_switch_method: no rate of the class 'high' keeps the network's total. "
            "Normalise on a larger area, or remove the parameter."
        )
    return wanted / present
