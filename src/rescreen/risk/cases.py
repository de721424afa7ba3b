"""Trying every case that the missing inputs allow, since a method need not be monotonic in them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

Arrays = dict[str, np.ndarray]  # one value an element; a choice is its position among the choices, or -1
BATCH = 20_000  # cases at a time, which bounds the memory and never changes a result


@dataclass(frozen=True)
class Cases:
    """By input: each element's choice in its best and its worst case, and how far the input moves its colour."""

    best: Arrays
    worst: Arrays
    telling: Arrays  # the mean number of colour steps between its choices; 0 if it can change no colour


def try_cases(
    allowed: Mapping[str, np.ndarray],
    given: Arrays,
    rate: Callable[[Arrays], np.ndarray],
    scale: np.ndarray,
    limits: Sequence[float],
) -> Cases:
    """Rate every combination of the `allowed` choices (elements × choices) beside the `given` inputs.

    An element's exceedance factor is `rate` times its `scale`, so elements that differ only in it are rated once.
    """
    best, worst = ({name: np.zeros(len(scale), np.int8) for name in allowed} for _ in range(2))
    telling = {name: np.zeros(len(scale)) for name in allowed}
    pattern = _number_rows({name: one @ (1 << np.arange(one.shape[1])) for name, one in allowed.items()})
    kind = _number_rows(given)
    for rows in pd.Series(pattern).groupby(pattern).indices.values():
        choices = [np.flatnonzero(one[rows[0]]) for one in allowed.values()]
        grid = dict(zip(allowed, (one.ravel() for one in np.meshgrid(*choices, indexing="ij")), strict=True))
        shape = [len(one) for one in choices]
        if max(shape) == 1:
            for name in allowed:
                best[name][rows] = worst[name][rows] = grid[name][0]
            continue
        for batch, factors, own in _rate_grid(rows, kind, given, grid, rate):
            lowest, highest = factors.argmin(axis=0)[own], factors.argmax(axis=0)[own]
            for name in allowed:
                best[name][batch], worst[name][batch] = grid[name][lowest], grid[name][highest]
            ends = np.searchsorted(limits, factors[[lowest, highest], own] * scale[batch])
            is_open = ends[0] != ends[1]
            for name, steps in zip(
                allowed, _count_steps(factors, own[is_open], scale[batch[is_open]], shape, limits), strict=True
            ):
                telling[name][batch[is_open]] = steps
    return Cases(best, worst, telling)


def _number_rows(columns: Arrays) -> np.ndarray:
    return pd.DataFrame(columns).groupby(list(columns), dropna=False, sort=False).ngroup().to_numpy()


def _rate_grid(
    rows: np.ndarray, kind: np.ndarray, given: Arrays, grid: Arrays, rate: Callable[[Arrays], np.ndarray]
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Yield batches of elements, the factors of their kinds (cases × kinds), and each element's kind."""
    rows, cases = rows[np.argsort(kind[rows], kind="stable")], len(next(iter(grid.values())))
    step = max(BATCH // cases, 1)
    for batch in np.split(rows, np.flatnonzero(np.diff(kind[rows], prepend=-1))[step::step]):
        _, first, own = np.unique(kind[batch], return_index=True, return_inverse=True)
        inputs = {name: np.tile(values[batch[first]], cases) for name, values in given.items()}
        factors = rate(inputs | {name: np.repeat(values, len(first)) for name, values in grid.items()})
        yield batch, factors.reshape(cases, -1), own


def _count_steps(
    factors: np.ndarray, own: np.ndarray, scale: np.ndarray, shape: list[int], limits: Sequence[float]
) -> np.ndarray:
    """Return inputs × elements: the mean colour steps that one input makes while all others stay."""
    steps = np.zeros((len(shape), len(own)))
    for part in np.array_split(np.arange(len(own)), len(own) * len(factors) // (50 * BATCH) + 1):
        scaled = factors[:, own[part]] * scale[part]
        colours = np.sum([scaled > limit for limit in limits], axis=0, dtype=np.int8).reshape(*shape, len(part))
        for axis in np.flatnonzero(np.array(shape) > 1):
            steps[axis, part] = np.ptp(colours, axis=axis).mean(axis=tuple(range(len(shape) - 1)))
    return steps
