"""Where a population source has data, so that no data is not taken for nobody."""

from copy import copy

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

EDGE_STEP_M = 10.0  # the edge is sampled this finely


def find_coverage(cells: pd.DataFrame, grow_m: float, shrink_m: float) -> shapely.Geometry:
    """Grow the cells (`east`, `north`, `cell_size_m`), fill the holes, and shrink the result."""
    if cells.empty:
        return shapely.Polygon()
    grown = shapely.union_all(shapely.buffer(_outline_rim(cells, grow_m), grow_m))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(grown))))
    return shapely.buffer(filled, -shrink_m)


def is_covered(coverage: shapely.Geometry, east: np.ndarray, north: np.ndarray) -> np.ndarray:
    coverage = copy(coverage)  # a prepared shape must not be shared between threads
    shapely.prepare(coverage)
    return shapely.intersects_xy(coverage, east, north)


def measure_to_edge(
    coverage: shapely.Geometry, east: np.ndarray, north: np.ndarray, most_m: float = np.inf
) -> np.ndarray:
    """Return the distance to the coverage's edge from either side, or infinity beyond `most_m`."""
    rings = shapely.get_rings(shapely.get_parts(coverage))
    edge = shapely.get_coordinates(shapely.segmentize(rings, EDGE_STEP_M))
    return measure_to_nearest(edge, np.column_stack([east, north]), most_m)


def measure_to_nearest(targets: np.ndarray, places: np.ndarray, most_m: float) -> np.ndarray:
    """Return each place's distance to the nearest target, or infinity beyond `most_m`."""
    tree = KDTree(targets, balanced_tree=False, compact_nodes=False)
    return tree.query(places, distance_upper_bound=np.nextafter(most_m, np.inf))[0]


def _outline_rim(cells: pd.DataFrame, grow_m: float) -> np.ndarray:
    """Return one hull for each block of cells that can shape the outline: inland ones cannot."""
    from scipy import ndimage  # slow to load, and questions find the coverage in the cache

    block_m = grow_m / np.sqrt(8)  # so that a grown cell covers the eight blocks round its own
    centres, half = cells[["east", "north"]].to_numpy(float), cells["cell_size_m"].to_numpy(float) / 2
    blocks = np.column_stack([_close_gaps(axis) for axis in centres.T // block_m])
    is_filled = np.zeros(blocks.max(axis=0) + 3, bool)
    is_filled[*blocks.T] = True
    is_outside = ndimage.label(~ndimage.maximum_filter(is_filled, size=3))[0] == 1
    reach = int(np.ceil((grow_m + half.max()) / block_m))
    rim = np.flatnonzero(ndimage.maximum_filter(is_outside, size=2 * reach + 1)[*blocks.T])
    block = np.unique(np.ravel_multi_index(tuple(blocks[rim].T), is_filled.shape), return_inverse=True)[1]
    rim, block = rim[np.argsort(block)], np.sort(block)
    corners = centres[rim, None] + half[rim, None, None] * np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]])
    hulls = shapely.convex_hull(shapely.linestrings(corners.reshape(-1, 2), indices=np.repeat(block, 4)))
    return shapely.normalize(hulls)


def _close_gaps(blocks: np.ndarray) -> np.ndarray:
    """Number blocks from 2 and narrow wide gaps, so that a far island does not make the raster huge."""
    position, values = pd.factorize(blocks, sort=True)
    return np.minimum(np.diff(values, prepend=values[0] - 2), 8).astype(int).cumsum()[position]
