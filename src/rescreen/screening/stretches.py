"""Runs of neighbouring elements: hot spots and consultation zones."""

from collections.abc import Collection

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from rescreen.screening.kilometres import list_kilometres, name_runs
from rescreen.threads import THREADS, map_together

TOUCHING_M = 0.5


def find_stretches(elements: gpd.GeoDataFrame, colours: Collection[str]) -> gpd.GeoDataFrame:
    """Join touching elements of these colours, and rank the runs by their worst element."""
    chosen = elements[elements["colour"].isin(colours)]
    run = label_touching(chosen.geometry.to_numpy())
    worst = chosen.assign(run=run).sort_values(["exceedance", "element_id"], ascending=[False, True])
    worst = worst.drop_duplicates("run")
    stretches = worst[["place", "colour", "exceedance", "element_id", "east", "north"]].reset_index(drop=True)
    stretches.insert(0, "rank", np.arange(1, len(worst) + 1))
    stretches.insert(4, "length_m", np.bincount(run, chosen["length_m"])[worst["run"]].astype(float))
    names = name_runs(list_kilometres(chosen), run)
    stretches["stretch"] = pd.array([names.get(number, "") for number in worst["run"]], "str")
    if "deciding_harm" in worst:
        stretches["deciding_harm"] = worst["deciding_harm"].array
    lines = _collect_lines(chosen.geometry.to_numpy(), run)[worst["run"]]
    return gpd.GeoDataFrame(stretches, geometry=lines, crs=elements.crs)


def draw_zones(elements: gpd.GeoDataFrame, distance_m: np.ndarray) -> gpd.GeoDataFrame:
    """Buffer each line, or each part of it with a distance of its own."""
    elements, distance_m = elements[distance_m > 0], distance_m[distance_m > 0]
    keys = pd.DataFrame({"line_id": elements["line_id"], "distance_m": distance_m})
    zones = keys.drop_duplicates().reset_index(drop=True)
    group = keys.groupby(list(keys), sort=False).ngroup().to_numpy()
    lines, widths_m = _collect_lines(elements.geometry.to_numpy(), group), zones["distance_m"].to_numpy()

    def draw(at: np.ndarray) -> np.ndarray:
        return shapely.buffer(shapely.simplify(shapely.line_merge(lines[at]), 0.5), widths_m[at])

    areas = np.concatenate(list(map_together(draw, np.array_split(np.arange(len(lines)), 4 * THREADS))))
    return gpd.GeoDataFrame(zones, geometry=areas, crs=elements.crs)


def label_touching(lines: np.ndarray) -> np.ndarray:
    """Ends are compared, not ids, as a hot spot runs on across the end of a section."""
    points, owner = shapely.get_coordinates(lines, return_index=True)
    is_end = (np.diff(owner, prepend=-1) != 0) | (np.diff(owner, append=-1) != 0)
    first, second = owner[is_end][KDTree(points[is_end]).query_pairs(TOUCHING_M, output_type="ndarray")].T
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(len(lines), len(lines)))
    return connected_components(graph, directed=False)[1]


def _collect_lines(lines: np.ndarray, group: np.ndarray) -> np.ndarray:
    if not len(lines):
        return lines
    parts, owner = shapely.get_parts(lines, return_index=True)
    order = np.argsort(group[owner], kind="stable")
    return shapely.multilinestrings(parts[order], indices=group[owner][order])
