"""People in rings round points, from buildings and from grid cells.

People are sorted into west-east strips. Of each strip, a circle takes the stretch that is surely inside
from a running sum, and looks one by one only at the few points or cells near its rim. All sums are of
whole numbers, so a result does not depend on order, batch or on what lies beyond the reach.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from rescreen.network.lines import expand_ranges

BITS = 20  # persons and shares of a cell are counted in steps of 2 ** -BITS
ONE = 1 << BITS
# These four set the speed and never change a result.
TILE_M = 10_000.0
STRIP_M = 50.0
BIN_M = 25.0
BATCH = 512
MARGIN_M = 1e-3  # against rounding, where a stretch is taken as surely inside or outside


def count_in_rings(east: np.ndarray, north: np.ndarray, people: pd.DataFrame, radii_m: Sequence[float]) -> np.ndarray:
    """Return the persons in each ring (places × rings). `radii_m` are the rings' rising outer radii.

    `people` has `east`, `north`, `persons` and `cell_size_m`, which is 0 for a point. A point on a
    boundary is in the inner ring, and a cell's people are spread evenly over its square.
    """
    places = np.array([east, north], dtype=float)
    discs = np.zeros((2, places.shape[1], len(radii_m)), np.int64)
    for size, group in people[["east", "north", "persons"]].groupby(people["cell_size_m"].to_numpy()):
        for members, near in _split_into_tiles(places, group.to_numpy(float).T, max(radii_m) + size):
            strips = _Strips(near, size)
            for batch in np.array_split(members, -(-len(members) // BATCH)):
                for ring, radius in enumerate(radii_m):
                    discs[:, batch, ring] += strips.count_in_disc(places[0, batch], places[1, batch], radius)
    coarse, fine = np.diff(discs, axis=2, prepend=0)
    return (coarse + (fine >> BITS)) / ONE + (fine & (ONE - 1)) / ONE**2


def measure_rings_km2(radii_m: Sequence[float]) -> np.ndarray:
    return np.pi * np.diff(np.square(radii_m, dtype=float), prepend=0) / 1e6


def cover_squares(east_m: np.ndarray, north_m: np.ndarray, size_m: float, radius_m: float) -> np.ndarray:
    """Return the exact share of each square, given by its centre, that a disc round the origin covers."""
    half = np.array([[-0.5], [0.5]]) * size_m
    x = np.clip((np.abs(east_m) + half) / radius_m, -1, 1)[:, None]
    y = np.clip((np.abs(north_m) + half) / radius_m, -1, 1)[None, :]
    # The signed area of the unit disc between its centre and each corner of the square.
    cut = (_integrate_arc(np.abs(x)) - np.pi / 4 + _integrate_arc(np.abs(y))) * (np.sign(x) * np.sign(y))
    corner = np.where(x * x + y * y <= 1, x * y, cut)
    return (corner[1, 1] - corner[0, 1] - corner[1, 0] + corner[0, 0]) * (radius_m / size_m) ** 2


def _integrate_arc(to: np.ndarray) -> np.ndarray:
    return (to * np.sqrt(1 - to * to) + np.arcsin(to)) / 2


def _split_into_tiles(
    places: np.ndarray, people: np.ndarray, reach_m: float
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the positions of each tile's places, and the people within their reach."""
    people = people.take(np.argsort(people[1]), axis=1)
    tiles = pd.DataFrame(places.T // TILE_M).groupby([1, 0]).indices
    for members in tiles.values():
        west, south = places[:, members].min(axis=1) - reach_m - MARGIN_M
        east, north = places[:, members].max(axis=1) + reach_m + MARGIN_M
        band = people[:, slice(*np.searchsorted(people[1], [south, north]))]
        near = band.compress((band[0] >= west) & (band[0] <= east), axis=1)
        if near.size:
            yield members, near


class _Strips:
    """The people of one tile, sorted by strip and then by bin from west to east."""

    def __init__(self, people: np.ndarray, size_m: float) -> None:
        east, north, _ = people  # from south to north
        self.size_m, self.west = size_m, east.min()
        is_first = np.diff((north - north[0] + size_m / 2) // max(size_m, STRIP_M), prepend=-1) > 0
        self.south, self.north = north[is_first] - size_m / 2, north[np.roll(is_first, -1)] + size_m / 2
        column = ((east - self.west) / BIN_M).astype(np.intp)
        self.width = column.max() + 2
        bins = (is_first.cumsum() - 1) * self.width + column
        order = np.argsort(bins)
        self.x, self.y = east[order], north[order]
        self.weight = np.rint(people[2][order] * ONE).astype(np.int64)
        self.summed = np.append(0, self.weight.cumsum())
        gaps = np.diff(bins[order], prepend=-1, append=len(self.south) * self.width)
        self.before = np.repeat(np.arange(len(bins) + 1, dtype=np.int32), gaps)  # people before each bin

    def count_in_disc(self, east: np.ndarray, north: np.ndarray, radius_m: float) -> np.ndarray:
        """Return the persons round each place in two parts: steps of 1 / ONE, and of 1 / ONE²."""
        first = np.searchsorted(self.north, north - radius_m - MARGIN_M)
        counts = np.searchsorted(self.south, north + radius_m + MARGIN_M) - first
        x, y = np.repeat(east, counts), np.repeat(north, counts)
        a, b, c, d = self._cross_strips(expand_ranges(first, counts), x, y, radius_m)
        inside = _sum_runs(self.summed.take(c) - self.summed.take(b), counts)
        rim = expand_ranges(np.column_stack([a, c]).ravel(), np.column_stack([b - a, d - c]).ravel())
        counts = _sum_runs(b - a + d - c, counts)
        dx, dy = self.x.take(rim) - np.repeat(east, counts), self.y.take(rim) - np.repeat(north, counts)
        coarse, fine = self._weigh(self.weight.take(rim), dx, dy, radius_m)
        return np.array([inside + _sum_runs(coarse, counts), _sum_runs(fine, counts)])

    def _cross_strips(self, strip: np.ndarray, x: np.ndarray, y: np.ndarray, radius_m: float) -> tuple[np.ndarray, ...]:
        """Return four positions in each strip: a … d may be in the disc, and b … c surely are."""
        below, above = self.south.take(strip) - y, y - self.north.take(strip)
        nearest, farthest = np.maximum(np.maximum(below, above), 0), np.minimum(below, above)
        outer = np.sqrt(np.maximum((radius_m + MARGIN_M) ** 2 - nearest**2, 0)) + self.size_m / 2
        inner = np.sqrt(np.maximum((radius_m - MARGIN_M) ** 2 - farthest**2, 0)) - self.size_m / 2
        x, row = x - self.west, strip * self.width
        a, b, c, d = (
            self.before.take(row + np.clip(edge / BIN_M, 0, self.width - 1).astype(np.intp))
            for edge in (x - outer, x - inner + BIN_M, x + inner, x + outer + BIN_M)
        )
        b = np.minimum(b, d)
        return a, b, np.maximum(b, c), d

    def _weigh(
        self, weight: np.ndarray, dx: np.ndarray, dy: np.ndarray, radius_m: float
    ) -> tuple[np.ndarray, np.ndarray]:
        if not self.size_m:
            return weight * (dx * dx + dy * dy <= radius_m**2), np.zeros_like(weight)
        share = np.rint(cover_squares(dx, dy, self.size_m, radius_m) * ONE).astype(np.int64)
        return (weight >> BITS) * share, (weight & (ONE - 1)) * share


def _sum_runs(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Sum consecutive runs of these lengths."""
    sums = np.zeros(len(counts), np.int64)
    sums[counts > 0] = np.add.reduceat(values, (counts.cumsum() - counts)[counts > 0])
    return sums
