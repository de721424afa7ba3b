"""The local accident factor, and where a file of accidents can give one."""

import numpy as np
import pandas as pd

FACTOR_LIMITS = (0.1, 10.0)


def find_accident_runs(line: np.ndarray, along_m: np.ndarray, accidents: np.ndarray, gap_m: float) -> np.ndarray:
    """Say which elements, in order along their lines, lie within a run of accidents without a long gap."""
    hit = pd.Series(np.where(accidents > 0, along_m, np.nan)).groupby(line)
    return (hit.bfill() - hit.ffill() <= gap_m).to_numpy()


def shrink_accident_factors(blocks: pd.DataFrame) -> pd.DataFrame:
    """Add `expected` and `factor` to blocks with `road_type`, `accidents` and `vehicle_km`.

    Empirical Bayes: the more of the scatter between blocks is chance, the nearer each factor stays to 1.
    """
    totals = blocks.groupby("road_type")[["accidents", "vehicle_km"]].transform("sum")
    observed, expected = blocks["accidents"], blocks["vehicle_km"] * totals["accidents"] / totals["vehicle_km"]
    scatter = ((observed - expected) ** 2 - expected).sum()
    if not scatter > 0:
        return blocks.assign(expected=expected, factor=1.0)
    weight = (expected**2).sum() / scatter
    return blocks.assign(expected=expected, factor=((observed + weight) / (expected + weight)).clip(*FACTOR_LIMITS))
