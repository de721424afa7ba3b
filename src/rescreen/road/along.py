"""Distances along a road, also from one of its axes to the next."""

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from rescreen.road.layout import Layout

STEP_M = 1e-6  # a graph takes a distance of 0 for no connection


def connect_elements(layout: Layout, join_m: float) -> pd.DataFrame:
    """List `start`, `end` and `length_m` of the steps between elements."""
    elements = layout.elements
    line = pd.factorize(elements["line_id"])[0]
    follows = np.flatnonzero(line[1:] == line[:-1])
    steps = {"start": follows, "end": follows + 1, "length_m": np.diff(elements["middle_m"])[follows]}
    return pd.concat([pd.DataFrame(steps), _join_lines(elements, line, join_m)])


def find_nearest_along(
    elements: pd.DataFrame, steps: pd.DataFrame, element: np.ndarray, along_m: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return each element's nearest place along the road (or -1), and the distance (or NaN).

    A place lies beside an `element`, at `along_m` on its line.
    """
    count, line = len(elements), pd.factorize(elements["line_id"])[0]
    if not len(element):
        return np.full(count, -1), np.full(count, np.nan)
    # Each place is a node after the elements, tied to its own element and to the two next to that.
    place, neighbour = np.tile(np.arange(len(element)), 3), np.concatenate([element - 1, element, element + 1])
    is_on_line = np.append(line, -1)[neighbour] == line[element[place]]
    place, neighbour = place[is_on_line], neighbour[is_on_line]
    length = np.append(steps["length_m"], np.abs(elements["middle_m"].to_numpy()[neighbour] - along_m[place]))
    ends = np.append(steps["start"], count + place), np.append(steps["end"], neighbour)
    graph = coo_array((length + STEP_M, ends), shape=(count + len(element),) * 2)
    sources = count + np.arange(len(element))
    distance, _, source = dijkstra(graph.tocsr(), False, sources, return_predecessors=True, min_only=True)
    is_reached = np.isfinite(distance[:count])
    return np.where(is_reached, source[:count] - count, -1), np.where(is_reached, distance[:count], np.nan)


def _join_lines(elements: pd.DataFrame, line: np.ndarray, join_m: float) -> pd.DataFrame:
    """Step from the tip of each line to the near elements of its road's other lines."""
    road, shapes = pd.factorize(elements["road"])[0], elements["geometry"].to_numpy()
    first, last = np.flatnonzero(np.diff(line, prepend=-1)), np.flatnonzero(np.diff(line, append=-1))
    tips = np.append(shapely.get_point(shapes[first], 0), shapely.get_point(shapes[last], -1))
    tip, end = shapely.STRtree(shapes).query(tips, "dwithin", join_m)
    start = np.append(first, last)[tip]
    middles = shapely.points(elements[["east", "north"]].to_numpy()[end])
    length = elements["length_m"].to_numpy()[start] / 2 + shapely.distance(tips[tip], middles)
    joins = pd.DataFrame({"start": start, "end": end, "length_m": length})
    joins = joins[(road[start] == road[end]) & (line[start] != line[end])]
    return joins.groupby(["start", "end"], as_index=False).min()
