"""Sliding windows: their curves, and the worst one that holds each element."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.network.elements import number_runs
from rescreen.risk.criteria import SLACK, find_exceedance
from rescreen.risk.curves import Curves, cumulate, list_points
from rescreen.risk.headroom import MOST
from rescreen.risk.parameters import Parameters

REFERENCE_M = 100.0  # the length to which the acceptability line refers
BATCH = 1_000_000  # outcomes


@dataclass(frozen=True)
class Windows:
    """The sliding windows, each known by its first element. Where none starts, `size` is 0."""

    size: np.ndarray
    length_m: np.ndarray

    @property
    def scale(self) -> np.ndarray:
        return REFERENCE_M / np.where(self.size > 0, self.length_m, np.inf)

    def sum(self, values: np.ndarray) -> np.ndarray:
        """Add up each window's elements one by one: a running total would depend on the tile."""
        padded = np.pad(values.astype(float), (0, self.size.max(initial=0)))
        total = np.zeros(len(values))
        for step in range(self.size.max(initial=0)):
            total += np.where(step < self.size, padded[step : step + len(values)], 0.0)
        return total

    def find_worst(self, values: np.ndarray) -> np.ndarray:
        """Return for each element the first window with the largest value among those that hold it."""
        own = np.arange(len(values))
        worst, largest = own, np.full(len(values), -np.inf)
        for step in reversed(range(self.size.max(initial=0))):
            window = np.maximum(own - step, 0)
            is_worse = (own - window < self.size[window]) & (values[window] > largest)
            worst, largest = np.where(is_worse, window, worst), np.where(is_worse, values[window], largest)
        return worst

    def spread(self, is_hit: np.ndarray) -> np.ndarray:
        """Mark every element that shares a window with one of these."""
        hits = self.sum(is_hit)
        return hits[self.find_worst(hits)] > 0


def count_window_elements(parameters: Parameters) -> int:
    return max(1, round(parameters["pipeline.window_length"] / parameters["pipeline.element_length"]))


def lay_windows(elements: pd.DataFrame, parameters: Parameters) -> Windows:
    """Start a window wherever it has room. A run that is too short is a single window."""
    full, run = count_window_elements(parameters), number_runs(elements).to_numpy() - 1
    counts = np.bincount(run)
    left = counts.cumsum()[run] - np.arange(len(run))
    size = np.where((left >= full) | (left == counts[run]), np.minimum(left, full), 0)
    length_m = elements["length_m"].to_numpy(float)
    return Windows(size, Windows(size, length_m).sum(length_m))


def cumulate_windows(outcomes: pd.DataFrame, windows: Windows) -> Iterator[tuple[np.ndarray, Curves]]:
    """Yield batches of the windows that have outcomes (`element`, `deaths`, `frequency`), with curves."""
    own = np.arange(len(windows.size))
    offsets = np.searchsorted(outcomes["element"].to_numpy(), np.arange(len(own) + 1))
    counts = offsets[own + windows.size] - offsets[own]
    deaths, frequency = outcomes["deaths"].to_numpy(), outcomes["frequency"].to_numpy()
    scale = windows.scale
    for batch in _batch_by_width(counts):
        column = np.arange(counts[batch].max())
        is_used = column < counts[batch, None]
        at = np.where(is_used, offsets[batch, None] + column, 0)
        yield batch, cumulate(deaths[at], frequency[at] * scale[batch, None] * is_used)


def _batch_by_width(counts: np.ndarray) -> Iterator[np.ndarray]:
    """Put windows of like width together, so that a few beside a station do not pad all the others."""
    _, powers = np.frexp(counts)
    for power in np.unique(powers[counts > 0]):
        alike, rows = np.flatnonzero(powers == power), max(1, BATCH >> int(power))
        yield from (alike[start : start + rows] for start in range(0, len(alike), rows))


def rate_windows(outcomes: pd.DataFrame, windows: Windows, parameters: Parameters) -> tuple[np.ndarray, pd.DataFrame]:
    """Return each window's exceedance factor, and its curve's corners as far as the damage is severe."""
    severe = outcomes[outcomes["deaths"] >= parameters["criteria.severe_deaths"] - SLACK]
    exceedance = np.zeros(len(windows.size))
    parts = [(np.zeros(0, int), np.zeros(0), np.zeros(0))]
    for batch, curves in cumulate_windows(severe, windows):
        exceedance[batch] = find_exceedance(curves, parameters)
        row, extent, frequency = list_points(curves, SLACK)
        parts.append((batch[row[extent > 0]], extent[extent > 0], frequency[extent > 0]))
    window, extent, frequency = (np.concatenate(part) for part in zip(*parts, strict=True))
    corners = pd.DataFrame({"window": window, "extent": extent, "frequency": frequency})
    return exceedance, corners.sort_values("window", kind="stable", ignore_index=True)


def find_people_headroom(
    outcomes: pd.DataFrame, windows: Windows, limit: np.ndarray, parameters: Parameters
) -> np.ndarray:
    """Return the factor on these deaths at which a window of each element passes the element's limit."""
    limits = parameters["criteria.colour_limits"]
    factors = np.full((len(limits), len(limit)), MOST)
    growing = outcomes[outcomes["deaths"] * MOST >= parameters["criteria.severe_deaths"]]
    for batch, curves in cumulate_windows(growing, windows):
        factors[:, batch] = [_find_growth(curves, one, parameters) for one in limits]
    least = [factor[windows.find_worst(-factor)] for factor in factors]
    return np.clip(np.select([limit == one for one in limits], least, np.nan), 1, MOST)


def _find_growth(curves: Curves, limit: float, parameters: Parameters) -> np.ndarray:
    """Deaths grow alike, so each corner moves right until it is both severe and above the limit."""
    with np.errstate(divide="ignore", over="ignore"):
        room = limit * parameters["criteria.line_frequency"] / curves.frequency
        on_line = np.maximum(room, 1) ** (1 / np.float64(parameters["criteria.line_slope"]))
        return (parameters["criteria.severe_deaths"] * on_line / curves.extent).min(axis=1)
