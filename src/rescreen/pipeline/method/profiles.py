"""Lethality as a function of distance, at a point and averaged over a square."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

Position = tuple[np.ndarray, np.ndarray, np.ndarray]  # sign, grid line, and the way to the next
STEPS = 256  # of the grid on which lethality is integrated, from the rupture to its reach


@dataclass(frozen=True)
class Profile:
    """One effect's lethality. The first value holds from the rupture, and none past the last distance."""

    distances_m: tuple[float, ...]
    lethalities: tuple[float, ...]
    is_step: bool = False

    def evaluate(self, distance_m: np.ndarray) -> np.ndarray:
        corners, values = np.array(self.distances_m), np.array(self.lethalities)
        if self.is_step:
            return np.append(values, 0.0)[np.searchsorted(corners, distance_m)]
        # Read from outside inwards, so that the higher lethality applies where two distances coincide.
        return np.interp(-distance_m, -corners[::-1], values[::-1], left=0.0)

    @property
    def reach_m(self) -> float:
        lethal = sum(value > 0 for value in self.lethalities)
        if not lethal:
            return 0.0
        return self.distances_m[min(lethal - self.is_step, len(self.distances_m) - 1)]

    @property
    def certain_m(self) -> float:
        """The largest distance at which everyone dies."""
        return max((x for x, value in zip(self.distances_m, self.lethalities, strict=True) if value == 1), default=0.0)


@dataclass(frozen=True)
class Lethality:
    """The largest lethality of several effects."""

    profiles: tuple[Profile, ...]

    @property
    def reach_m(self) -> float:
        return max(profile.reach_m for profile in self.profiles)

    def evaluate(self, distance_m: np.ndarray) -> np.ndarray:
        return np.maximum.reduce([profile.evaluate(distance_m) for profile in self.profiles])

    def average(self, east_m: np.ndarray, north_m: np.ndarray, size_m: np.ndarray) -> np.ndarray:
        """Return the mean over squares centred this far from the rupture. A size of 0 is a point."""
        gap_east, gap_north = (np.maximum(np.abs(offset) - size_m / 2, 0) for offset in (east_m, north_m))
        nearest_m = np.sqrt(gap_east * gap_east + gap_north * gap_north)
        if not size_m.any():
            return self.evaluate(nearest_m)
        mean = np.zeros(len(size_m))
        points = size_m == 0
        mean[points] = self.evaluate(nearest_m[points])
        cells = np.flatnonzero(~points & (nearest_m < self.reach_m))
        if len(cells):
            mean[cells] = self._average_squares(east_m[cells], north_m[cells], size_m[cells])
        return mean

    def _average_squares(self, east_m: np.ndarray, north_m: np.ndarray, size_m: np.ndarray) -> np.ndarray:
        table, step_m = _integrate(self), self.reach_m / STEPS
        west, east, south, north = (
            _locate((centre + side * size_m) / step_m) for centre in (east_m, north_m) for side in (-0.5, 0.5)
        )
        upper = _interpolate(table, east, north) - _interpolate(table, west, north)
        lower = _interpolate(table, east, south) - _interpolate(table, west, south)
        return np.clip((upper - lower) * (step_m / size_m) ** 2, 0, 1)


@lru_cache(maxsize=64)
def _integrate(lethality: Lethality) -> np.ndarray:
    """Tabulate the integral over the rectangle from the rupture to each grid point of one quadrant.

    Any square's integral then takes four look-ups, however large the square is.
    """
    centres = (np.arange(STEPS) + 0.5) * lethality.reach_m / STEPS
    values = lethality.evaluate(np.sqrt(centres[:, None] ** 2 + centres**2))
    return np.pad(values.cumsum(axis=0).cumsum(axis=1), (1, 0)).ravel()


def _locate(steps: np.ndarray) -> Position:
    way = np.minimum(np.abs(steps), STEPS)
    line = np.minimum(way.astype(np.intp), STEPS - 1)
    return np.sign(steps), line, way - line


def _interpolate(table: np.ndarray, across: Position, up: Position) -> np.ndarray:
    (x_sign, column, x), (y_sign, row, y) = across, up
    below = row * (STEPS + 1) + column
    low, high = (table[at] * (1 - x) + table[at + 1] * x for at in (below, below + STEPS + 1))
    return x_sign * y_sign * (low + (high - low) * y)
