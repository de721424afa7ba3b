"""The ground between elements and their nearest water, as a height model shows it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from rescreen.sources.delivery import Delivery
from rescreen.surroundings.heights import interpolate, open_tile

STEP_M = 2.0  # a narrower wall may be missed, which errs towards run-off
BATCH = 20_000  # paths, so that their points stay few


@dataclass(frozen=True)
class Profiles:
    """For each path. NaN where the model has a gap on it, or cells that are larger than the path is long."""

    slope_deg: np.ndarray  # the mean fall from start to end
    rise_m: np.ndarray  # of the highest point above the start
    tiles: pd.DataFrame  # element (the path's position), file and row of the tiles on it


def measure_profiles(starts: np.ndarray, ends: np.ndarray, terrain: Delivery) -> Profiles:
    """Follow straight paths over the model. Where tiles overlap, the finer one counts."""
    tiles, length = terrain.table, np.hypot(*(ends - starts).T)
    outlines = shapely.buffer(tiles["geometry"].to_numpy(), tiles["cell_size_m"].to_numpy(), join_style="mitre")
    paths = shapely.linestrings(np.stack([starts, ends], axis=1))
    tile, path = shapely.STRtree(paths).query(outlines, "intersects")
    pairs = pd.DataFrame({"element": path, "tile": tile}).sort_values(["tile", "element"])
    fall, rise, cell = np.full((3, len(paths)), np.nan)
    order = pairs["element"].unique()  # tile by tile, so that a batch opens few files
    for chosen in np.split(order, range(BATCH, len(order), BATCH)) if len(order) else ():
        counts = np.ceil(length[chosen] / STEP_M).astype(int).clip(1) + 1
        owner, first = np.repeat(chosen, counts), counts.cumsum() - counts
        along = (np.arange(len(owner)) - np.repeat(first, counts)) / np.repeat(counts - 1, counts)
        points = starts[owner] + along[:, None] * (ends - starts)[owner]
        heights, cells = _find_heights(points, pd.Series(owner).groupby(owner).indices, pairs, terrain)
        fall[chosen] = heights[first] - heights[first + counts - 1]
        rise[chosen] = np.maximum.reduceat(heights, first) - heights[first]
        cell[chosen] = np.maximum.reduceat(cells, first)
    is_known = ~np.isnan(rise) & (length >= cell)
    slope = np.where(is_known, np.degrees(np.arctan2(fall, length)), np.nan)
    links = tiles[["file", "row"]].iloc[tile].assign(element=path)
    return Profiles(slope.round(3), np.where(is_known, rise, np.nan).round(3), links)


def _find_heights(
    points: np.ndarray, by_path: dict[int, np.ndarray], pairs: pd.DataFrame, terrain: Delivery
) -> tuple[np.ndarray, np.ndarray]:
    """Return each point's height, and the cell size that it rests on. The tiles are sorted by that size."""
    total, weight, cells = np.zeros((3, len(points)))
    transformers = {crs: Transformer.from_crs(terrain.crs, crs, always_xy=True) for crs in set(terrain.table["crs"])}
    for position, paths in pairs[pairs["element"].isin(list(by_path))].groupby("tile")["element"]:
        about = terrain.table.iloc[position]
        at = np.concatenate([by_path[path] for path in paths])
        at = at[~np.isclose(weight[at], 1, rtol=0)]
        with open_tile(terrain.locate(about["file"]), about["file"]) as tile:
            part, share = interpolate(tile, *transformers[about["crs"]].transform(*points[at].T))
        is_seam = ~np.isclose(share, 1, rtol=0)
        total[at], weight[at] = part + total[at] * is_seam, share + weight[at] * is_seam
        cells[at[share > 0]] = about["cell_size_m"]
    is_whole = np.isclose(weight, 1, rtol=0)
    return np.divide(total, weight, out=np.full(len(points), np.nan), where=is_whole), cells
