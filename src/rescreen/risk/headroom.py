"""The factor by which goods or people may grow before an element's colour changes."""

import numpy as np

from rescreen.risk.criteria import SLACK, rate_points
from rescreen.risk.curves import round_half_up
from rescreen.risk.parameters import Parameters

MOST = 1000.0  # stands for "at least this much"
JUST_UNDER = 1 - 1e-7
BATCH = 256  # elements at a time, to stay in the processor's cache


def find_next_limit(exceedance: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return the largest exceedance factor of each element's colour, or NaN if it is red or unknown."""
    limits = parameters["criteria.colour_limits"]
    return np.append(limits, np.nan)[np.searchsorted(limits, np.asarray(exceedance, dtype=float))]


def find_goods_headroom(exceedance: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return the factor for goods: every frequency grows with them, and the exceedance factor too."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.minimum(find_next_limit(exceedance, parameters) / np.asarray(exceedance, dtype=float), MOST)


def round_down(factor: np.ndarray) -> np.ndarray:
    """Shorten factors for display. One that is rounded up would no longer keep the colour."""
    steps = np.where(factor < 100, 100, 1)
    return np.floor(factor * steps) / steps


def find_people_headroom(
    fixed: np.ndarray, growing: np.ndarray, frequency: np.ndarray, exceedance: np.ndarray, parameters: Parameters
) -> np.ndarray:
    """Find the factor for scenarios (elements × scenarios) of round(fixed + factor × growing) deaths.

    `exceedance` is each element's present one, whether it comes from people or from water.
    """
    scenarios = np.broadcast_arrays(fixed, growing, frequency)
    limit = find_next_limit(exceedance, parameters)
    factor = np.where(np.isnan(limit), np.nan, MOST)
    rows = np.flatnonzero(factor > 1)
    # Step down from the top, each time to where some scenarios first pass the limit, until none does.
    while len(rows):
        before = factor[rows]
        for batch in np.array_split(rows, -(-len(rows) // BATCH)):
            own_fixed, own_growing, own_frequency = (part[batch] for part in scenarios)
            factor[batch] = _step_down(own_fixed, own_growing, own_frequency, factor[batch], limit[batch], parameters)
        rows = rows[(factor[rows] < before) & (factor[rows] > 1)]
    return np.maximum(factor, 1)


def _step_down(
    fixed: np.ndarray,
    growing: np.ndarray,
    frequency: np.ndarray,
    factor: np.ndarray,
    limit: np.ndarray,
    parameters: Parameters,
) -> np.ndarray:
    """Return a lower factor at which the limit is passed, or the same if it holds just under it."""
    deaths = fixed + (factor * JUST_UNDER)[:, None] * growing
    order = _rank_falling(deaths) + np.arange(len(deaths))[:, None] * deaths.shape[1]
    fixed, growing, summed = fixed.take(order), growing.take(order), frequency.take(order).cumsum(axis=1)
    needed = _count_deaths_over(limit[:, None], summed, parameters) - 0.5  # rounds up to that count
    is_over = deaths.take(order) >= needed
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        corner = np.where(is_over, (needed - fixed) / growing, np.inf).argmin(axis=1)[:, None]
        reached = (np.take_along_axis(needed, corner, axis=1) - fixed) / growing
    # The corner needs all the worse scenarios too. One that does not grow is there already.
    counts = (np.arange(deaths.shape[1]) <= corner) & (growing > 0)
    return np.where(is_over.any(axis=1), reached.max(axis=1, where=counts, initial=0), factor)


def _rank_falling(deaths: np.ndarray) -> np.ndarray:
    """Order each row like a stable argsort, but several times as fast: its last bits carry the position."""
    mask = (1 << deaths.shape[1].bit_length()) - 1
    keys = -np.abs(deaths, dtype=float).view(np.int64) & ~mask | np.arange(deaths.shape[1])
    return np.sort(keys, axis=1) & mask


def _count_deaths_over(limit: np.ndarray, frequency: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return the fewest whole deaths that pass the limit at each frequency."""
    severe, slope = parameters["criteria.severe_deaths"], np.float64(parameters["criteria.line_slope"])
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        on_line = severe * (limit * parameters["criteria.line_frequency"] / frequency) ** (1 / slope)
        nearest = np.maximum(round_half_up(on_line), np.ceil(severe - SLACK))
        return nearest + (rate_points(nearest, frequency, parameters) <= limit)
