"""Lines cut into elements with stable ids, and where those lie."""

from functools import lru_cache

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.network.coverage import is_covered
from rescreen.network.lines import Ruler, expand_ranges
from rescreen.risk.curves import round_half_up

Area = tuple[float, float, float, float] | str  # west, south, east, north; or polygons as WKT
TANGENT_M = 2.0  # an element's heading is taken this far to each side of its midpoint
PARALLEL = 0.85  # the cosine of the widest angle, about 30°, between lines that run together
SLIVER_M = 1e-3  # a shorter rest is a rounding error, and no element of its own
AT_END = 1e-9  # a place within this share of an element's length from its end is at the end


def cut_lines(
    lines: gpd.GeoDataFrame, element_m: float, area: Area | None = None, equal: bool = True
) -> gpd.GeoDataFrame:
    """Cut line strings, each with its own `line_id`, and keep the elements whose midpoint is in the area.

    Elements are of equal length near `element_m`, or else of exactly that length with a shorter last one.
    They follow the order of the lines and inherit their other columns.
    """
    ruler = Ruler(lines.geometry.to_numpy())
    line, position, start, end = divide_lengths(ruler.length_m, element_m, equal)
    east, north = ruler.locate(line, (start + end) / 2).T
    kept = is_in_area(east, north, area)
    line, position, start, end = line[kept], position[kept], start[kept], end[kept]
    inherited = pd.DataFrame(lines.drop(columns=lines.geometry.name)).iloc[line].reset_index(drop=True)
    elements = inherited.assign(
        element_id=name_elements(inherited["line_id"], position),
        start_m=start,
        length_m=end - start,
        east=east[kept],
        north=north[kept],
    )
    return gpd.GeoDataFrame(elements, geometry=ruler.extract(line, start, end), crs=lines.crs)


def divide_lengths(length_m: np.ndarray, element_m: float, equal: bool = True) -> tuple[np.ndarray, ...]:
    """Return each element's line, position on it, start and end."""
    exact = round_half_up(length_m / element_m) if equal else np.ceil((length_m - SLIVER_M) / element_m)
    counts = np.maximum(exact, 1).astype(int)
    line = np.repeat(np.arange(len(counts)), counts)
    position = expand_ranges(np.zeros_like(counts), counts)
    step = (length_m / counts)[line] if equal else float(element_m)
    end = np.where(position + 1 == counts[line], length_m[line], (position + 1) * step)
    return line, position, position * step, end


def name_elements(line_id: pd.Series, position: np.ndarray) -> pd.Series:
    suffixes = pd.array([f"_{number + 1:04d}" for number in range(position.max(initial=0) + 1)], dtype="str")
    return line_id.astype("str") + suffixes.take(position)


def keep_rows(table: pd.DataFrame, is_kept: pd.Series | np.ndarray) -> pd.DataFrame:
    """Return these rows with a plain index. If they are all, no column is copied."""
    return (table if is_kept.all() else table[is_kept]).reset_index(drop=True)


def number_runs(elements: pd.DataFrame) -> pd.Series:
    """Number the runs of elements that follow each other on one line."""
    before = elements[["line_id", "start_m", "length_m"]].shift()
    is_next = (elements["start_m"] - before["start_m"] - before["length_m"]).abs() < SLIVER_M
    return (~(is_next & (elements["line_id"] == before["line_id"]))).cumsum()


def measure_km(elements: pd.DataFrame, where: pd.Series | np.ndarray) -> float:
    """Return the length of some of the elements, to the metre."""
    return round(float(elements["length_m"][where].sum()) / 1000, 3)


@lru_cache(maxsize=8)
def draw_area(area: Area, margin_m: float = 0.0) -> shapely.Geometry:
    shape = shapely.from_wkt(area) if isinstance(area, str) else shapely.box(*area)
    return shape.buffer(margin_m, join_style="mitre") if margin_m else shape


def is_in_area(east: np.ndarray, north: np.ndarray, area: Area | None, margin_m: float = 0.0) -> np.ndarray:
    if area is None:
        return np.ones(len(east), bool)
    if isinstance(area, str):
        return is_covered(draw_area(area, margin_m), np.asarray(east, float), np.asarray(north, float))
    left, bottom, right, top = np.add(area, [-margin_m, -margin_m, margin_m, margin_m])
    return np.asarray((east >= left) & (north >= bottom) & (east <= right) & (north <= top))


def find_parallel(elements: gpd.GeoDataFrame, most_m: float) -> np.ndarray:
    """Find elements with another line abreast of their midpoint: one that only carries on is not."""
    shapes, middles = elements.geometry.to_numpy(), shapely.points(elements[["east", "north"]])
    own, other = shapely.STRtree(shapes).query(middles, "dwithin", most_m)
    line = pd.factorize(elements["line_id"])[0]
    own, other = own[line[own] != line[other]], other[line[own] != line[other]]
    share = shapely.line_locate_point(shapes[other], middles[own], normalized=True)
    # Beside the joint of two elements, neither is abreast, but one ends where the next begins.
    ends, begins = share > 1 - AT_END, share < AT_END
    pair = own * len(shapes) + other
    is_joint = ends & np.isin(pair + 1, pair[begins]) & (line[other] == line.take(other + 1, mode="clip"))
    return np.isin(np.arange(len(elements)), own[is_joint | ~(ends | begins)])


def pair_lines(elements: pd.DataFrame, lines: np.ndarray, reach_m: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the lines and elements that run together at the element's midpoint. Crossing does not count."""
    middles = shapely.points(elements[["east", "north"]].to_numpy())
    line, element = shapely.STRtree(middles).query(lines, "dwithin", reach_m)
    if not len(line):
        return line, element
    ruler, each = Ruler(elements["geometry"].to_numpy()[element]), np.arange(len(element))
    step = np.minimum(TANGENT_M, ruler.length_m / 2)
    ends = [shapely.points(ruler.locate(each, ruler.length_m / 2 + sign * step)) for sign in (-1, 1)]
    behind, ahead = (shapely.line_locate_point(lines[line], end) for end in ends)
    is_parallel = np.abs(ahead - behind) >= PARALLEL * 2 * step
    return line[is_parallel], element[is_parallel]
