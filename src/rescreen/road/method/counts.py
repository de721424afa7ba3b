"""Annual traffic from incomplete counts."""

import numpy as np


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
