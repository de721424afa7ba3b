"""A delivery of track as single lines with stable keys."""

import hashlib

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.network.lines import Ruler

KEY_GRID_M = 10  # a line without a key keeps its id while its ends and middle stay in these squares


def list_lines(tracks: pd.DataFrame, points: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return `line_id`, the points at its start and end, and `source`, the position of its row in `tracks`.

    Lines of one point are left out, and of lines that are drawn alike one is kept.
    """
    merged = shapely.line_merge(np.asarray(tracks["geometry"], dtype=object), directed=True)
    shapes, source = shapely.get_parts(merged, return_index=True)
    rows, plain = tracks.iloc[source].reset_index(drop=True), shapely.normalize(shapes)
    start, end = rows["from_point"], rows["to_point"]
    is_plain, is_turned = (start == "") | (end == ""), _find_turned(shapes, start, end, points)
    own_key = "T" + rows["track_id"].where(rows["track_id"] != "", _hash_places(plain))
    lines = {
        "line_id": own_key.where(is_plain, (rows["line"] + "-" + start + "-" + end).str.removeprefix("-")),
        "from_point": start.mask(is_turned, end),
        "to_point": end.mask(is_turned, start),
        "source": source,
        "geometry": np.where(is_plain, plain, shapes),
    }
    ranks = pd.DataFrame({"is_plain": is_plain, "line_id": lines["line_id"], "drawing": shapely.to_wkb(plain)})
    kept = ranks.sort_values(list(ranks)).drop_duplicates("drawing").index
    return _tell_apart(gpd.GeoDataFrame(lines).loc[kept].reset_index(drop=True))


def _hash_places(shapes: np.ndarray) -> pd.api.extensions.ExtensionArray:
    ruler, line = Ruler(shapes), np.arange(len(shapes))
    places = np.hstack([ruler.locate(line, ruler.length_m * share) for share in (0, 0.5, 1)])
    squares = np.rint(places / KEY_GRID_M).astype("<i8")
    return pd.array([hashlib.sha256(row.tobytes()).hexdigest()[:10] for row in squares], dtype="str")


def _find_turned(shapes: np.ndarray, start: pd.Series, end: pd.Series, points: pd.DataFrame) -> np.ndarray:
    """Find the lines that are drawn from their second point to their first."""
    places = points.set_index("point")[["east", "north"]]
    named = places.reindex(end).to_numpy() - places.reindex(start).to_numpy()
    first, last = (shapely.get_coordinates(shapely.get_point(shapes, at)) for at in (0, -1))
    return (named * (last - first)).sum(axis=1) < 0


def _tell_apart(lines: pd.DataFrame) -> pd.DataFrame:
    """Number the lines that share a key. Such a piece does not run from point to point, so it is snapped."""
    is_piece = lines["line_id"].duplicated(keep=False)
    number = (lines.groupby("line_id").cumcount() + 1).astype("str")
    return lines.assign(
        line_id=lines["line_id"].mask(is_piece, lines["line_id"] + "." + number),
        from_point=lines["from_point"].mask(is_piece, ""),
        to_point=lines["to_point"].mask(is_piece, ""),
    )
