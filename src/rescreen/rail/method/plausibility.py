"""Tonnages that cannot be right, found along sections that follow each other with no junction."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rescreen.rail.method.weighting import MEASURES

WATCHED = (MEASURES.index("dangerous_tonnes"), MEASURES.index("un1017_tonnes"))


@dataclass(frozen=True)
class Limits:
    """The least changes that are suspect, as the parameters of the same names give them."""

    jump_ratio: float
    jump_tonnes: float
    step_tonnes: float


@dataclass(frozen=True)
class Suspect:
    """A suspect run of tonnes: sections `start` to `stop` − 1 should carry `proposed`."""

    kind: str
    start: int
    stop: int
    point: int  # where the tonnes change; point i lies before section i
    measure: int
    proposed: np.ndarray


def find_suspects(tonnes: np.ndarray, is_dead_end: tuple[bool, bool], limits: Limits) -> list[Suspect]:
    """Examine sections × MEASURES. Each change in tonnes is explained once: as a jump, spur or step."""
    if (tonnes == tonnes[0]).all():
        return []
    suspects: list[Suspect] = []
    candidates = (*_find_jumps(tonnes, limits), *_find_spur(tonnes, is_dead_end, limits), *_find_steps(tonnes, limits))
    explained: set[int] = set()
    taken: set[int] = set()
    for one in candidates:
        points = {one.start, one.stop} if one.kind == "jump" else {one.point}
        sections = range(one.start, one.stop)
        if explained.isdisjoint(points) and taken.isdisjoint(sections):
            suspects.append(one)
            explained |= points
            taken |= set(sections)
    return suspects


def _find_leaps(values: np.ndarray, limits: Limits) -> list[tuple[int, bool]]:
    """List the points at which the values change by a large factor, and whether they rise there."""
    low, high = np.sort([values[:-1], values[1:]], axis=0)
    points = np.flatnonzero((high > low) & (high >= limits.jump_ratio * low) & (high - low >= limits.jump_tonnes))
    return [(point + 1, values[point + 1] > values[point]) for point in points.tolist()]


def _find_jumps(tonnes: np.ndarray, limits: Limits) -> Iterator[Suspect]:
    for is_peak in (False, True):  # a dip is the likelier fault, and the more dangerous one
        for measure in WATCHED:
            for (start, rises), (stop, rises_again) in pairwise(_find_leaps(tonnes[:, measure], limits)):
                if rises == is_peak and rises_again != is_peak:
                    yield Suspect("jump", start, stop, start, measure, (tonnes[start - 1] + tonnes[stop]) / 2)


def _find_spur(tonnes: np.ndarray, is_dead_end: tuple[bool, bool], limits: Limits) -> Iterator[Suspect]:
    """Whatever reaches a dead end must have come over the sections that link it to the network."""
    if is_dead_end[0] != is_dead_end[1]:
        leaps = _find_leaps(tonnes[:, 0], limits)
        for point, rises in leaps:
            if rises == is_dead_end[1]:
                yield _raise_lower_side("spur", tonnes, point, 0, [other for other, _ in leaps])


def _find_steps(tonnes: np.ndarray, limits: Limits) -> Iterator[Suspect]:
    changes = np.abs(np.diff(tonnes, axis=0))
    points = (np.flatnonzero((changes >= limits.step_tonnes).any(axis=1)) + 1).tolist()
    for point in points:
        leading = changes[point - 1, 1:]  # a lead substance says more than the total
        measure = int(leading.argmax()) + 1 if leading.max() >= limits.step_tonnes else 0
        yield _raise_lower_side("step", tonnes, point, measure, points)


def _raise_lower_side(kind: str, tonnes: np.ndarray, point: int, measure: int, points: list[int]) -> Suspect:
    """Propose the higher tonnes for the lower side of a point, as far as the next of `points`."""
    bounds = [0, *points, len(tonnes)]
    at = bounds.index(point)
    rises = tonnes[point, measure] > tonnes[point - 1, measure]
    start, stop = (bounds[at - 1], point) if rises else (point, bounds[at + 1])
    return Suspect(kind, start, stop, point, measure, tonnes[min(start, point - 1) : max(stop, point + 1)].max(axis=0))
