"""The nearest of many long shapes, such as rivers, to each of many short lines."""

from dataclasses import dataclass

import numpy as np
import shapely

PIECE = 12  # segments: the box of a whole river would be near everything


@dataclass(frozen=True)
class Nearest:
    """For each line. Where nothing is within reach, these are -1, infinity and None."""

    position: np.ndarray  # among the shapes; the first, if several are as near
    distance_m: np.ndarray  # 0 for a line inside a polygon
    piece: np.ndarray  # the nearest part of that shape's outline; None inside a polygon


def find_nearest(lines: np.ndarray, shapes: np.ndarray, reach_m: float) -> Nearest:
    position, distance = np.full(len(lines), -1), np.full(len(lines), np.inf)
    piece = np.full(len(lines), None, object)
    boxes = shapely.bounds(lines)
    near = np.unique(shapely.STRtree(shapes).query(_widen(boxes, reach_m))[1])
    pieces, owner = _cut_outlines(shapes[near])
    tree = shapely.STRtree(pieces)
    for radius in (reach_m / 8, reach_m / 2.5, reach_m):  # most lines are settled among few candidates
        left = np.flatnonzero(position < 0)
        at, found = tree.query(_widen(boxes[left], radius))
        gaps = shapely.distance(lines[left[at]], pieces[found])
        order = np.lexsort((found, gaps, at))
        best = order[(np.diff(at[order], prepend=-1) > 0) & (gaps[order] <= radius)]
        line = left[at[best]]
        position[line], distance[line], piece[line] = near[owner[found[best]]], gaps[best], pieces[found[best]]
    polygons = near[shapely.get_dimensions(shapes[near]) == 2][::-1]
    if len(polygons):
        found, line = shapely.STRtree(shapely.get_point(lines, 0)).query(shapes[polygons], "intersects")
        position[line], distance[line], piece[line] = polygons[found], 0, None
    return Nearest(position, distance, piece)


def _widen(boxes: np.ndarray, by_m: float) -> np.ndarray:
    return shapely.box(*(boxes + np.array([-1, -1, 1, 1]) * by_m).T)


def _cut_outlines(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the lines and the polygons' rings in short pieces, and the shape that each belongs to."""
    is_polygon = shapely.get_dimensions(shapes) == 2
    outlines = shapes.copy()
    outlines[is_polygon] = shapely.boundary(shapes[is_polygon])
    parts, owner = shapely.get_parts(outlines, return_index=True)
    points, counts = shapely.get_coordinates(parts), shapely.get_num_coordinates(parts)
    pieces = -(-(counts - 1).clip(0) // PIECE)
    part = np.repeat(np.arange(len(parts)), pieces)
    first = (counts.cumsum() - counts)[part] + PIECE * (np.arange(len(part)) - (pieces.cumsum() - pieces)[part])
    vertices = first[:, None] + np.arange(PIECE + 1)
    is_own = vertices < counts.cumsum()[part, None]
    return shapely.linestrings(points[vertices[is_own]], indices=is_own.nonzero()[0]), owner[part]
