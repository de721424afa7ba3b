"""The lines that run alongside an element: other tracks of a corridor, or the ways of a map."""

import numpy as np
import pandas as pd
import shapely

from rescreen.network.elements import TANGENT_M
from rescreen.network.lines import Ruler
from rescreen.risk.parameters import Parameters


def pair_alongside(elements: np.ndarray, lines: np.ndarray, parameters: Parameters) -> pd.DataFrame:
    """List `element`, `line` and `offset_m` wherever a line crosses the perpendicular at an element's midpoint.

    It must do so within reach and at a small angle. Each element's nearest line comes first.
    """
    reach_m, cosine = parameters["network.parallel_m"], np.cos(np.radians(parameters["network.parallel_degrees"]))
    ruler, each = Ruler(elements), np.arange(len(elements))
    behind, middle, ahead = (ruler.locate(each, ruler.length_m / 2 + m) @ [1, 1j] for m in (-TANGENT_M, 0, TANGENT_M))
    heading = np.exp(1j * np.angle(ahead - behind))
    parts, owner = shapely.get_parts(lines, return_index=True)
    east, north = (np.abs(part) * reach_m + 1e-3 for part in (heading.imag, heading.real))
    boxes = shapely.box(middle.real - east, middle.imag - north, middle.real + east, middle.imag + north)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    first = np.flatnonzero(np.diff(part) == 0)
    segments = shapely.linestrings(np.stack([xy[first], xy[first + 1]], axis=1))
    element, segment = shapely.STRtree(segments).query(boxes)  # round the perpendiculars
    # Each segment's ends as seen from the element: the real part is along it, and the imaginary part across.
    start, end = ((xy[first[segment] + step] @ [1, 1j] - middle[element]) / heading[element] for step in (0, 1))
    # Of two segments that meet on the perpendicular, only one crosses it.
    fits = ((start.real <= 0) != (end.real <= 0)) & (np.abs((end - start).real) >= cosine * np.abs(end - start))
    start, end = start[fits], end[fits]
    offset_m = np.abs(start.imag - start.real * (end - start).imag / (end - start).real)
    pairs = pd.DataFrame({"element": element[fits], "line": owner[part[first[segment[fits]]]], "offset_m": offset_m})
    pairs = pairs[offset_m <= reach_m].sort_values(["element", "offset_m", "line"])
    return pairs.drop_duplicates(["element", "line"], ignore_index=True)
