"""The cumulative frequency curve, which every mode shares."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Curves:
    """One curve a row: extents in falling order, and the frequency of at least that extent."""

    extent: np.ndarray
    frequency: np.ndarray
    closing: np.ndarray  # the frequency at extent 0


@dataclass(frozen=True)
class Points:
    """The corners of the curves of `size` elements, by element, curve and falling extent."""

    size: int
    row: np.ndarray
    curve: np.ndarray
    extent: np.ndarray
    frequency: np.ndarray


def cumulate(extent: np.ndarray, frequency: np.ndarray, closing: np.ndarray | None = None) -> Curves:
    """Build curves from scenarios (elements × scenarios). Pad a short row with frequency 0.

    A curve closes at extent 0 with `closing`, by default the sum of its scenarios.
    """
    happens = frequency > 0
    extent, order = _sort_falling(extent * happens if extent.dtype.kind == "i" else np.where(happens, extent, 0))
    summed = np.broadcast_to(frequency, extent.shape).take(order)
    np.cumsum(summed, axis=1, out=summed)
    total = summed[:, -1] if summed.shape[1] else np.zeros(len(summed))
    # A sum can overshoot the closing value by a rounding error, and a curve must never rise.
    closing = total if closing is None else np.maximum(closing, total)
    return Curves(extent, summed, closing)


def _sort_falling(extent: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sort each row stably. Return the extents, and their former places in the flattened array."""
    is_small = extent.dtype.kind == "i" and extent.max(initial=0) < 2**15  # these sort by radix, twice as fast
    order = np.argsort(-(extent.astype(np.int16) if is_small else extent), axis=1, kind="stable")
    order += extent.shape[1] * np.arange(len(extent))[:, None]
    return extent.take(order), order


def round_half_up(values: np.ndarray, decimals: int = 0) -> np.ndarray:
    return np.floor(values * 10**decimals + 0.5) / 10**decimals


def list_points(curves: Curves, slack: float = 0.0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return row, extent and frequency of every corner. Extents within `slack` are one corner."""
    points = merge_points([curves], slack)
    return points.row, points.extent, points.frequency


def merge_points(curves: Sequence[Curves], slack: float = 0.0, is_shown: Sequence[np.ndarray] = ()) -> Points:
    """List the corners of several curves of the same elements. `is_shown` picks each curve's elements."""
    shown = np.array(is_shown if len(is_shown) else np.ones((len(curves), len(curves[0].closing)), bool))
    corners = [_find_corners(one.extent, slack, rows) for one, rows in zip(curves, shown, strict=True)]
    counts = np.array([np.diff(bounds) for _, bounds in corners]) + shown
    ends = counts.T.cumsum().reshape(counts.T.shape).T
    extent, frequency = np.zeros(counts.sum()), np.empty(counts.sum())
    for one, (found, bounds), end, rows in zip(curves, corners, ends, shown, strict=True):
        places = np.arange(len(found)) + np.repeat(end - 1 - bounds[1:], np.diff(bounds))
        extent[places], frequency[places] = one.extent.take(found).astype(float), one.frequency.take(found)
        frequency[end[rows] - 1] = one.closing[rows]
    size = shown.shape[1]
    row = np.repeat(np.arange(size, dtype=np.int32), counts.sum(axis=0))
    curve = np.repeat(np.tile(np.arange(len(curves), dtype=np.int8), size), counts.T.ravel())
    return Points(size, row, curve, extent, frequency)


def _find_corners(extent: np.ndarray, slack: float, is_shown: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the flat places of the corners before the closing one, and where each row's corners begin."""
    flat, is_corner = extent.ravel(), np.empty(extent.shape, bool)
    np.greater(flat[:-1] - flat[1:], slack or 0, out=is_corner.ravel()[:-1])
    is_corner[:, -1:] = extent[:, -1:] > slack
    is_corner[~is_shown] = False
    found = np.flatnonzero(is_corner)
    return found, np.searchsorted(found, extent.shape[1] * np.arange(len(extent) + 1))


def frame_points(element_ids: Iterable[str], names: Iterable[str], batches: Iterable[Points]) -> pd.DataFrame:
    """Lay the points of successive batches of elements out as `element_id`, `curve`, `extent`, `frequency`.

    Each batch is let go as soon as it has come, so that the points are never held twice.
    """
    ids, first, end = pd.Index(element_ids, dtype="str"), 0, 0
    columns = [np.empty(0, dtype) for dtype in (np.int32, np.int8, float, float)]
    for batch in batches:
        done, stop = first + batch.size, end + len(batch.row)
        if stop > len(columns[0]):  # make room for the rest at twice the rate: what stays empty takes no memory
            columns = [_enlarge(one[:end], stop + 2 * stop * (len(ids) - done) // done) for one in columns]
        for column, part in zip(columns, (batch.row + first, batch.curve, batch.extent, batch.frequency), strict=True):
            column[end:stop] = part
        first, end = done, stop
    row, curve, extent, frequency = (column[:end] for column in columns)
    keys = {
        "element_id": pd.Categorical.from_codes(row, ids, validate=False),
        "curve": pd.Categorical.from_codes(curve, list(names), validate=False),
    }
    return pd.DataFrame({**keys, "extent": extent, "frequency": frequency}, copy=False)


def _enlarge(values: np.ndarray, size: int) -> np.ndarray:
    larger = np.empty(size, values.dtype)
    larger[: len(values)] = values
    return larger


def average_segments(curves: pd.DataFrame, elements: pd.DataFrame) -> pd.DataFrame:
    """Return `segment`, `curve`, `extent`, `frequency`: the length-weighted mean of the elements' curves.

    `elements` has `element_id`, `segment` and `length_m`. An element without a curve has no weight in it.
    """
    steps = curves["frequency"] - curves.groupby(["element_id", "curve"])["frequency"].shift(fill_value=0)
    points = curves.assign(element_id=curves["element_id"].astype("str"), frequency=steps)
    points = points.merge(elements[["element_id", "segment", "length_m"]]).sort_values("element_id", kind="stable")
    points["frequency"] *= points["length_m"]
    keys = ["segment", "curve"]
    lengths = points[points["extent"] == 0].groupby(keys, observed=True)["length_m"].sum()
    summed = points.groupby([*keys, "extent"], observed=True)["frequency"].sum()
    summed = summed.sort_index(ascending=[True, True, False]).groupby(keys, observed=True).cumsum()
    return (summed / lengths.reindex(summed.index.droplevel("extent")).to_numpy()).reset_index()


def locate_owners(table: pd.DataFrame, element_ids: Iterable[str]) -> np.ndarray:
    """Return the position of each row's element among these, or -1. Each id is looked up once."""
    owners, ids = pd.Categorical(table["element_id"]), pd.Index(element_ids, dtype="str")
    if owners.categories.equals(ids):
        return owners.codes.astype(np.int32, copy=False)
    return np.append(ids.get_indexer(owners.categories), -1).astype(np.int32)[owners.codes]


def join_frames(element_ids: Iterable[str], frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Join tables of different curves, as `frame_points` lays them out, in the order of these elements."""
    ids = pd.Index(element_ids, dtype="str")
    row = np.concatenate([locate_owners(one, ids) for one in frames])
    order = np.argsort(row, kind="stable")
    columns = {
        "element_id": pd.Categorical.from_codes(row[order], ids, validate=False),
        "curve": pd.api.types.union_categoricals([one["curve"] for one in frames]).take(order),
        **{name: np.concatenate([one[name] for one in frames])[order] for name in ("extent", "frequency")},
    }
    return pd.DataFrame(columns, copy=False)
