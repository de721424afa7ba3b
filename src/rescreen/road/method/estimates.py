"""Inputs estimated from observations: annual traffic from some months, and the local accident factor."""

import numpy as np
import pandas as pd

FACTOR_LIMITS = (0.1, 10.0)


def estimate_annual_mean(months: np.ndarray, annual: np.ndarray, fewest_months: int) -> np.ndarray:
    """Scale each counter's months (counters × 12) by the seasonal pattern of the complete counters."""
    is_counted = ~np.isnan(months)
    is_complete = is_counted.all(axis=1) & (annual > 0)
    pattern = (months[is_complete] / annual[is_complete, None]).mean(axis=0) if is_complete.any() else 1.0
    has_enough = is_counted.sum(axis=1) >= fewest_months
    return np.nansum(months, axis=1) / np.where(has_enough, (is_counted * pattern).sum(axis=1), np.nan)


def find_share_in_same_months(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    has_both = ~np.isnan(part + whole)
    total = whole.sum(axis=1, where=has_both)
    return part.sum(axis=1, where=has_both) / np.where(total > 0, total, np.nan)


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
