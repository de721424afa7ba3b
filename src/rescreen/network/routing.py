"""Shortest paths along lines, between named ends or between places snapped onto the lines."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rescreen.messages import msg
from rescreen.risk.parameters import Parameters

OFF_TRACK = msg("no track near an end")
NO_PATH = msg("no path, or too long a detour")
JOIN_COST_M = 1e-3  # so that a path never changes lines for nothing


class Leg(NamedTuple):
    """A stretch of one line, in the direction of travel: backwards if it ends before it starts."""

    line: int
    start_m: float
    end_m: float


Path = list[Leg]


class Graph:
    """Legs and gaps between nodes. A search stops at its goal, so its cost does not grow with the network."""

    def __init__(self) -> None:
        self._edges: dict[Hashable, list[tuple[Hashable, float, Leg | None]]] = defaultdict(list)

    def add_leg(self, start: Hashable, end: Hashable, leg: Leg) -> None:
        length = leg.end_m - leg.start_m
        self._edges[start].append((end, length, leg))
        self._edges[end].append((start, length, Leg(leg.line, leg.end_m, leg.start_m)))

    def add_gap(self, start: Hashable, end: Hashable, length_m: float) -> None:
        self._edges[start].append((end, length_m, None))
        self._edges[end].append((start, length_m, None))

    def find_path(self, starts: Mapping, ends: Mapping, most: float) -> Path | None:
        """Return the cheapest path that costs less than `most`. Each start and end has a cost of its own."""
        turn, came_from, best = count(), {}, None
        queue: list[tuple] = sorted((cost, next(turn), node, None, None) for node, cost in starts.items())
        while queue and queue[0][0] < most:
            cost, _, node, before, leg = heappop(queue)
            if node in came_from:
                continue
            came_from[node] = (before, leg)
            if cost + ends.get(node, np.inf) < most:
                most, best = cost + ends[node], node
            for after, length, leg in self._edges[node]:
                heappush(queue, (cost + length, next(turn), after, node, leg))
        return None if best is None else _trace_back(came_from, best)


def measure_path(path: Path) -> float:
    return sum(abs(leg.end_m - leg.start_m) for leg in path)


def route_by_key(
    line_ends: Iterable[tuple[str, str]],
    length_m: Sequence[float],
    trips: Iterable[tuple[str, str]],
    most_m: Iterable[float],
) -> list[Path | None]:
    """Follow lines by the keys of their ends. A line that joins a trip's ends itself is always taken."""
    graph, direct = Graph(), defaultdict(list)
    for line, (start, end) in enumerate(line_ends):
        if start and end:
            graph.add_leg(start, end, Leg(line, 0.0, length_m[line]))
            direct[start, end].append([Leg(line, 0.0, length_m[line])])
            direct[end, start].append([Leg(line, length_m[line], 0.0)])
    return [
        min(direct[start, end], key=measure_path, default=None) or graph.find_path({start: 0}, {end: 0}, most)
        for (start, end), most in zip(trips, most_m, strict=True)
    ]


def route_by_place(
    lines: np.ndarray, starts: np.ndarray, ends: np.ndarray, most_m: np.ndarray, parameters: Parameters
) -> list[Path | str]:
    """Return the path between each pair of points, or the reason why there is none within `most_m`."""
    snaps = _snap(lines, np.concatenate([starts, ends]), parameters)
    graph = _link_lines(find_joins(lines, parameters["network.join_m"]), snaps)
    costs: dict[int, dict] = defaultdict(dict)
    for point, line, along, distance in snaps.itertuples(index=False):
        costs[point][line, along] = distance * parameters["network.snap_weight"]
    return [_route_trip(graph, costs[trip], costs[trip + len(starts)], most) for trip, most in enumerate(most_m)]


def find_joins(lines: np.ndarray, join_m: float) -> pd.DataFrame:
    """Return where the end of a line (`from_line`, `from_m`) lies near another (`line`, `along_m`)."""
    ends = np.concatenate([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])
    joins = _project(lines, ends, join_m)
    end_m = np.append(np.zeros(len(lines)), shapely.length(lines))
    joins = joins.assign(from_line=joins["point"] % len(lines), from_m=end_m[joins["point"]])
    return joins[joins["from_line"] != joins["line"]]


def label_pieces(lines: np.ndarray, join_m: float) -> np.ndarray:
    """Give the same number to lines that hang together."""
    joins = find_joins(lines, join_m)
    links = coo_array((np.ones(len(joins)), (joins["from_line"], joins["line"])), shape=(len(lines),) * 2)
    return connected_components(links, directed=False)[1]


def _project(lines: np.ndarray, points: np.ndarray, most_m: float) -> pd.DataFrame:
    point, line = shapely.STRtree(lines).query(points, "dwithin", most_m)
    along, distance = (measure(lines[line], points[point]) for measure in (shapely.line_locate_point, shapely.distance))
    near = pd.DataFrame({"point": point, "line": line, "along_m": along, "distance_m": distance})
    return near.sort_values(["point", "line"])


def _snap(lines: np.ndarray, points: np.ndarray, parameters: Parameters) -> pd.DataFrame:
    near = _project(lines, points, parameters["network.snap_m"])
    nearest = near.groupby("point")["distance_m"].transform("min")
    return near[near["distance_m"] <= nearest + parameters["network.snap_slack_m"]]


def _link_lines(joins: pd.DataFrame, snaps: pd.DataFrame) -> Graph:
    """Build the graph whose nodes are (line, distance along it)."""
    graph, nodes = Graph(), set(zip(snaps["line"], snaps["along_m"], strict=True))
    for join in joins.itertuples():
        pair = (join.from_line, join.from_m), (join.line, join.along_m)
        graph.add_gap(*pair, join.distance_m + JOIN_COST_M)
        nodes.update(pair)
    for start, end in pairwise(sorted(nodes)):
        if start[0] == end[0]:
            graph.add_leg(start, end, Leg(*start, end[1]))
    return graph


def _route_trip(graph: Graph, starts: Mapping, ends: Mapping, most_m: float) -> Path | str:
    if not starts or not ends:
        return OFF_TRACK
    path = graph.find_path(starts, ends, most_m + max(starts.values()) + max(ends.values()))
    return NO_PATH if path is None or measure_path(path) > most_m else path


def _trace_back(came_from: Mapping, node: Hashable) -> Path:
    path = []
    while node is not None:
        node, leg = came_from[node]
        if leg:
            path.append(leg)
    return path[::-1]
