"""OpenStreetMap's ways as a plain table: one row a way, with a column for each tag and a line as its geometry."""

import re
import shutil
import warnings
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyogrio
import shapely

from rescreen.messages import msg
from rescreen.sources.table.raw import RawTable, Search, check_limit, refuse

PBF_START = b"\n\tOSMHeader"  # after the four bytes of the first block's length
PACKED = ("tags", "other_tags")  # Overpass and GDAL hold the tags of a way in one cell
PACKED_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"\s*(?:=>|:)\s*"((?:[^"\\]|\\.)*)"')
# An extract holds every path and fence, so only the ways that a role can ask for are read.
WANTED = {"railway": "railway IS NOT NULL", "highway": "highway IN ('motorway', 'trunk', 'primary', 'secondary')"}


def read_extract(path: Path, file: str, search: Search, scratch: Path) -> RawTable:
    """Read the railways or the through roads of a `.osm.pbf` file."""
    where = " OR ".join(test for key, test in WANTED.items() if search.count_known([key])) or "0 = 1"
    with warnings.catch_warnings(action="ignore"):
        ways = pyogrio.read_dataframe(shutil.copyfile(path, scratch / "map.osm.pbf"), layer="lines", where=where)
    check_limit(file, "rows", len(ways))
    return RawTable(file, pd.DataFrame(ways).set_axis(pd.RangeIndex(1, len(ways) + 1)), crs="EPSG:4326")


def unpack_ways(raw: RawTable, tags: Collection[str]) -> RawTable:
    """Give each of these tags a column, draw Overpass's ways, and leave out nodes, areas and relations."""
    cells = raw.cells
    for column in cells.columns.intersection(PACKED):
        packed = pd.DataFrame([_read_tags(cell, tags) for cell in cells[column]], cells.index, dtype=object)
        cells = cells.drop(columns=column).assign(**packed.combine_first(cells.filter(list(packed))))
    if "type" in cells and "geometry" not in raw.cells.select_dtypes("geometry") and cells["type"].eq("way").any():
        return replace(raw, cells=_draw_ways(cells, raw.file), crs="EPSG:4326")
    is_other = cells["geometry"].map(_is_no_line).to_numpy(bool) if "geometry" in cells else []
    return replace(raw, cells=cells.drop(cells.index[is_other]))


def _read_tags(cell: object, tags: Collection[str]) -> dict[str, str]:
    found = dict(PACKED_TAG.findall(cell)) if isinstance(cell, str) else cell if isinstance(cell, dict) else {}
    return {key: found[key] for key in tags if key in found}


def _is_no_line(cell: object) -> bool:
    kind = cell.get("type") if isinstance(cell, dict) else getattr(cell, "geom_type", "LineString")
    return not str(kind).endswith("LineString")


def _draw_ways(cells: pd.DataFrame, file: str) -> pd.DataFrame:
    """Overpass gives a way its points (`out geom`), or else the ids of nodes that follow (`out body; >; out skel`)."""
    parts = cells.reindex(columns=["type", "id", "lon", "lat", "nodes", "geometry"])
    nodes = {one["id"]: one for one in parts[parts["type"] == "node"].to_dict("records")}
    lines = {}
    for row, ids, points in parts.loc[parts["type"] == "way", ["nodes", "geometry"]].itertuples():
        points = points if isinstance(points, list) else map(nodes.get, ids if isinstance(ids, list) else ())
        try:
            lines[row] = shapely.LineString([(one["lon"], one["lat"]) for one in points if one]).wkt
        except (KeyError, TypeError, ValueError, shapely.GEOSException):
            lines[row] = shapely.LineString().wkt
    if lines and set(lines.values()) == {shapely.LineString().wkt}:
        remedy = msg("End the query with 'out geom;'.")
        raise refuse(file, "no_geometry", msg("The ways of this Overpass reply have no coordinates."), remedy)
    return cells.drop(columns=list(parts), errors="ignore").loc[list(lines)].assign(geometry=pd.Series(lines))
