"""Finding the same elements in two results."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

SAME_PLACE_M = 1.0
REDRAWN_M = 150.0  # a chord often lies 100 m from its track
ROUNDS = 6
PLACED = ["element_id", "east", "north"]  # all that matching reads


def match_elements(wanted: pd.DataFrame, offered: pd.DataFrame) -> np.ndarray:
    """Give each wanted element the position of one offered element, or -1. None is given twice.

    An id counts only where the element is still in its place, as a redrawn line reuses its ids elsewhere.
    The rest pair up with their mutually nearest neighbours.
    """
    match = match_unmoved(wanted, offered)
    here, there = _get_midpoints(wanted), _get_midpoints(offered)
    for _ in range(ROUNDS):
        free_here, free_there = (np.flatnonzero(match < 0), np.flatnonzero(~np.isin(np.arange(len(there)), match)))
        if not len(free_here) or not len(free_there):
            break
        distance, nearest = KDTree(there[free_there]).query(here[free_here])
        back = KDTree(here[free_here]).query(there[free_there])[1]
        is_pair = (distance <= REDRAWN_M) & (back[nearest] == np.arange(len(free_here)))
        match[free_here[is_pair]] = free_there[nearest[is_pair]]
    return match


def match_unmoved(wanted: pd.DataFrame, offered: pd.DataFrame) -> np.ndarray:
    ids, others = pd.Index(wanted["element_id"]), pd.Index(offered["element_id"])
    match = np.arange(len(ids)) if ids.equals(others) else others.get_indexer(ids)
    found = np.flatnonzero(match >= 0)
    moved = np.hypot(*(_get_midpoints(wanted)[found] - _get_midpoints(offered)[match[found]]).T)
    match[found[moved > SAME_PLACE_M]] = -1
    return match


def move_midpoints(elements: gpd.GeoDataFrame, crs: Any) -> gpd.GeoDataFrame:
    """Give `east` and `north` in another coordinate system."""
    if elements.crs == crs:
        return elements
    points = gpd.GeoSeries.from_xy(elements["east"], elements["north"], crs=elements.crs).to_crs(crs)
    return elements.assign(east=points.x, north=points.y)


def take_rows(table: pd.DataFrame, positions: np.ndarray) -> pd.DataFrame:
    """Take rows by position; -1 gives an empty row."""
    return table.reset_index(drop=True).reindex(positions).reset_index(drop=True)


def _get_midpoints(elements: pd.DataFrame) -> np.ndarray:
    return elements[["east", "north"]].to_numpy(float)
