"""The sections as a graph of operating points: plain lines between junctions, and shortest ways."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph


@dataclass(frozen=True)
class Chain:
    """Sections that follow each other with no junction between them."""

    sections: tuple[str, ...]
    points: tuple[str, ...]  # one more than sections
    is_dead_end: tuple[bool, bool]  # of the first point and the last


def find_chains(sections: pd.DataFrame, stops: Collection[str] = ()) -> list[Chain]:
    """Split sections, indexed by their id, into chains. A chain also ends at each of `stops`."""
    ways = defaultdict(list)
    for section, start, end in sections[["from_point", "to_point"]].sort_index().itertuples():
        ways[start].append((section, end))
        ways[end].append((section, start))
    ends = {point for point in ways if len(ways[point]) != 2 or point in stops}
    chains, seen = [], set()
    for start in sorted(ways, key=lambda point: (point not in ends, point)):  # rings come last
        for section, point in ways[start]:
            run, points = [], [start]
            while section not in seen:
                seen.add(section)
                run.append(section)
                points.append(point)
                if point not in ends:
                    section, point = next((way for way in ways[point] if way[0] != section), (section, point))
            if run:
                first, last = (len(ways[end]) == 1 and end not in stops for end in (start, points[-1]))
                chains.append(Chain(tuple(run), tuple(points), (first, last)))
    return chains


def find_ways(sections: pd.DataFrame, pairs: Iterable[tuple[str, str]]) -> list[list[str]]:
    """Return the sections of the shortest way between each pair of points, or none if there is no way."""
    points, start, end = _number_points(sections)
    between = dict(zip(zip(start, end, strict=True), sections.index, strict=True))
    between |= {(second, first): section for (first, second), section in between.items()}
    length_m = sections["length_m"].where(sections["length_m"] > 0)
    # A section without geometry is taken to be of ordinary length.
    weights = length_m.fillna(length_m.median()).fillna(1).to_numpy(float)
    graph = sparse.csr_array((weights, (start, end)), (len(points), len(points)))
    before: dict[int, np.ndarray] = {}
    ways = []
    for first, last in ((points.get_loc(a), points.get_loc(b)) for a, b in pairs):
        if (first, last) in between:
            ways.append([between[first, last]])
            continue
        if last not in before:
            before[last] = csgraph.dijkstra(graph, False, last, return_predecessors=True)[1]
        path = [first]
        while before[last][path[-1]] >= 0:
            path.append(before[last][path[-1]])
        ways.append([between[step] for step in pairwise(path)])
    return ways


def group_touching(sections: pd.DataFrame) -> list[pd.DataFrame]:
    """Split sections into the groups that hang together."""
    if sections.empty:
        return []
    points, start, end = _number_points(sections)
    graph = sparse.csr_array((np.ones(len(start)), (start, end)), (len(points), len(points)))
    return [group for _, group in sections.groupby(csgraph.connected_components(graph, False)[1][start])]


def _number_points(sections: pd.DataFrame) -> tuple[pd.Index, np.ndarray, np.ndarray]:
    points = pd.Index(sorted({*sections["from_point"], *sections["to_point"]}))
    return points, points.get_indexer(sections["from_point"]), points.get_indexer(sections["to_point"])
