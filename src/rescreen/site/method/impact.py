"""How often a derailed train strikes a building. This enters neither kind of risk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rescreen.risk.parameters import Parameters


@dataclass(frozen=True)
class Impact:
    run_m: float
    reach_m: float
    derailments_per_year: float
    strikes_per_year: dict[str, float]  # by distance from the track's centre, in m


def find_impact(
    speed_kmh: float, trains_per_day: float, distances_m: Sequence[float], parameters: Parameters
) -> Impact:
    run_m = speed_kmh**2 / parameters["site.run_divisor"]
    reach_m = speed_kmh ** parameters["site.reach_exponent"]
    derailments = parameters["site.derailment_rate"] * run_m / 1000 * trains_per_day * 365
    nearness = np.maximum(0, 1 - np.array(distances_m, float) / reach_m)
    strikes = parameters["site.side_share"] * derailments * nearness**3
    names = (f"{distance:g}" for distance in distances_m)
    return Impact(run_m, reach_m, derailments, dict(zip(names, strikes.tolist(), strict=True)))
