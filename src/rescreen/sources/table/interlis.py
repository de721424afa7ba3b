"""INTERLIS transfer files (XTF), versions 2.3 and 2.4. No entity is resolved, and no other file is opened."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely
from lxml import etree

from rescreen.messages import msg
from rescreen.sources.table.raw import RawTable, refuse

Node = Any  # an element of lxml
SHAPES = {"coord", "polyline", "surface"}


def read_interlis(path: Path, file: str) -> list[RawTable]:
    """Return one table for each class, with a row for each object and a column for each attribute."""
    rows = defaultdict(list)
    for one in iterate_objects(path, file):
        rows[name_tag(one)].append({"TID": _get_id(one, "tid")} | {name_tag(part): _read_value(part) for part in one})
    return [RawTable(file, _tabulate(objects), name, decimal=".") for name, objects in rows.items()]


def iterate_objects(path: Path, file: str) -> Iterator[Node]:
    """Yield the objects of a file in UTF-8. Each is emptied once the next is asked for."""
    safe = {"resolve_entities": False, "load_dtd": False, "no_network": True}
    with path.open("rb") as stream:
        depth = 0
        for event, node in etree.iterparse(
            stream, ("start", "end"), encoding="utf-8", remove_comments=True, remove_pis=True, **safe
        ):
            if depth == 0 and node.getroottree().docinfo.doctype:
                message = msg("The file declares a document type, which INTERLIS does not allow.")
                raise refuse(file, "format", message, msg("Export it again as plain INTERLIS."))
            depth += 1 if event == "start" else -1
            if event == "end" and depth == 3 and name_tag(node.getparent().getparent()).lower() == "datasection":
                yield node
                node.clear()


def name_tag(node: Node) -> str:
    """Return a tag without its namespace, model and topic."""
    return node.tag.rpartition("}")[2].rpartition(".")[2]


def read_shape(node: Node) -> shapely.Geometry | None:
    """Return the point, line or polygon in an attribute, or several as one. An arc keeps its middle point only."""
    kind = name_tag(node).lower()
    if kind == "surface":
        shell, *holes = map(_list_coordinates, node)
        return shapely.Polygon(shell, holes)
    if kind in SHAPES:
        return (shapely.Point if kind == "coord" else shapely.LineString)(_list_coordinates(node))
    parts = [shape for shape in map(read_shape, node) if shape is not None]
    if len(parts) < 2:
        return parts[0] if parts else None
    gather = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)[shapely.get_dimensions(parts[0])]
    return gather(shapely.get_parts(parts))


def _list_coordinates(node: Node) -> list[tuple[float, float]]:
    points = []
    for vertex in node.iter("{*}COORD", "{*}ARC", "{*}coord", "{*}arc"):
        values = {name_tag(axis).lower(): float(axis.text) for axis in vertex}
        points += [(values[f"{kind}1"], values[f"{kind}2"]) for kind in "ac" if f"{kind}1" in values]
    return points


def _get_id(node: Node, kind: str) -> str:
    return next((value for name, value in node.items() if name.rpartition("}")[2].lower() == kind), "")


def _read_value(attribute: Node) -> shapely.Geometry | str:
    shape = read_shape(attribute)
    return _get_id(attribute, "ref") or " ".join(" ".join(attribute.itertext()).split()) if shape is None else shape


def _tabulate(objects: list[dict[str, object]]) -> pd.DataFrame:
    table = pd.DataFrame(objects, pd.RangeIndex(1, len(objects) + 1))
    for name, cells in table.items():
        is_shape = shapely.is_geometry(cells.to_numpy(object))
        table[name] = gpd.GeoSeries(cells.where(is_shape, None)) if is_shape.any() else cells.astype("str")
    return table
