"""Points and shapes from cells: pairs of numbers, WKT, WKB, GeoJSON, and the names of grid cells."""

import json
import re
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely

from rescreen.messages import msg
from rescreen.sources.cells.coordinates import DEGREES, EUROPE, LV03_TO_LV95, LV95, place_coordinates
from rescreen.sources.cells.faults import BLANKS, Fault, find_blanks
from rescreen.sources.cells.numbers import parse_numbers
from rescreen.sources.table.geometry import NestingError, read_geojson, read_wkb, read_wkt
from rescreen.sources.table.raw import LIMITS, fold, write_cells

GRID_ID = r"^(?:[A-Z]{2}_)?CRS(?P<crs>\d{4,5})RES\d{1,6}mN(?P<north>\d{1,8})E(?P<east>\d{1,8})$"
TWO_NUMBERS = re.compile(r"[(\[]?\s*(-?[\d'’]+(?:\.\d+)?)\s*[,;/ ]\s*(-?[\d'’]+(?:\.\d+)?)\s*[)\]]?")
ONE_POINT_LINE = re.compile(r"\(([^,()]+)\)")  # also as a part of a MULTILINESTRING
TYPES = {"line": (1, 2, 5), "polygon": (3, 6), "geometry": range(8)}  # as shapely numbers them
UNREADABLE = (
    shapely.errors.ShapelyError, struct.error, ValueError, TypeError, LookupError, ArithmeticError, RuntimeError,
)  # fmt: skip
NESTED = "geometries inside each other"
NO_SHAPE = {
    "line": (msg("This is no line"), msg("Supply lines.")),
    "polygon": (msg("This is no polygon"), msg("Supply polygons.")),
    "geometry": (msg("This is no geometry"), msg("Give WKT, GeoJSON, or a point as 'latitude, longitude'.")),
    "nested": (
        msg("This is beyond the limit of {limit:,} {what}", limit=LIMITS[NESTED], what=msg(NESTED)),
        msg("Supply each part as a row of its own."),
    ),
}


@dataclass(frozen=True)
class Points:
    """Coordinates as their cells give them."""

    xy: np.ndarray
    faults: list[Fault]
    system: str | None = None  # where the spelling implies one
    has_any_order: np.ndarray | np.bool_ = np.False_  # two bare degrees may come either way round


def parse_points(cells: pd.Series) -> Points:
    """Read a column that holds a whole place in each cell. A shape counts at its centre."""
    if fold(str(cells.name)) == "reli":
        return _parse_hectare_names(cells)
    if fold(str(cells.name)) == "grdid":
        return _parse_grid_ids(cells)
    shapes, faults = parse_shapes(cells, "geometry")
    with np.errstate(invalid="ignore"):
        centres = shapely.centroid(shapes)
    xy = np.column_stack([shapely.get_x(centres), shapely.get_y(centres)])
    if cells.dtype == "geometry":
        return Points(xy, faults)
    is_bare = np.array([_split_pair(cell) is not None for cell in cells], bool)
    is_degrees = is_bare & (np.abs(xy) <= 180).all(axis=1)  # the latitude usually comes first
    return Points(np.where(is_degrees[:, None], xy[:, ::-1], xy), faults, has_any_order=is_degrees)


def find_pair_system(east_header: str) -> str | None:
    return {"xllc": EUROPE, "ekoord": LV95, "gkode": LV95, "lon": DEGREES, "longitude": DEGREES}.get(fold(east_header))


def parse_shapes(cells: pd.Series, kind: str) -> tuple[np.ndarray, list[Fault]]:
    """Return flat shapes, with None for an empty cell."""
    is_typed = cells.dtype == "geometry"
    shapes = cells.to_numpy().copy() if is_typed else np.fromiter(map(_read_shape, cells), object, len(cells))
    flaws = np.where(shapely.is_valid_input(shapes), "", shapes)
    shapes[flaws != ""] = None
    shapes[shapely.is_empty(shapes)] = None
    is_other = ~shapely.is_missing(shapes) & ~np.isin(shapely.get_type_id(shapes), TYPES[kind])
    wrong = ((flaws == "geometry", "geometry"), (flaws == "nested", "nested"), (is_other, kind))
    faults = [Fault(pd.Series(where, cells.index), "not_a_place", *NO_SHAPE[wanted]) for where, wanted in wrong]
    is_deep = shapely.has_z(shapes) | shapely.has_m(shapes)
    shapes[is_deep] = shapely.force_2d(shapes[is_deep])
    return shapes, faults


def place_shapes(
    shapes: np.ndarray, crs: str, stated: str | None, declared: str | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the shapes in `crs`, which were swapped, and which cannot be placed."""
    xy, owners = shapely.get_coordinates(shapes, return_index=True)
    xy, is_swapped = place_coordinates(xy, crs, stated, declared)
    is_lost = ~np.isfinite(xy).all(axis=1)
    swapped, lost = (np.bincount(owners[which], minlength=len(shapes)) > 0 for which in (is_swapped, is_lost))
    placed = shapely.set_coordinates(shapes.copy(), np.where(is_lost[:, None], 0, xy))
    is_single = np.isin(shapely.get_type_id(placed), (4, 5, 6)) & (shapely.get_num_geometries(placed) == 1)
    placed[is_single] = shapely.get_geometry(placed[is_single], 0)  # the same shape from every format
    return placed, swapped, lost


def _parse_hectare_names(cells: pd.Series) -> Points:
    """Read the federal RELI: four digits of east and four of north, in hectometres of LV03."""
    names, faults = parse_numbers(cells, ".")
    return Points(np.column_stack(np.divmod(names, 10_000)) * 100 + LV03_TO_LV95, faults, LV95)


def _parse_grid_ids(cells: pd.Series) -> Points:
    text = write_cells(cells)
    parts = text.str.extract(GRID_ID)
    remedy = msg("Write it like CRS3035RES1000mN2684000E4334000.")
    fault = Fault(parts["east"].isna() & ~find_blanks(text), "not_a_place", msg("This names no cell"), remedy)
    system = next((f"EPSG:{code}" for code in parts["crs"].dropna()[:1]), None)
    return Points(parts[["east", "north"]].astype(float).to_numpy(), [fault], system)


def _split_pair(cell: Any) -> tuple[float, float] | None:
    if isinstance(cell, list) and len(cell) == 2:
        cell = str(cell)
    found = TWO_NUMBERS.fullmatch(cell.strip()) if isinstance(cell, str) else None
    first, second = (re.sub("['’]", "", number) for number in found.groups()) if found else ("", "")
    return (float(first), float(second)) if first.strip("-") and second.strip("-") else None


def _read_shape(cell: Any) -> Any:
    """Return a shape, None for an empty cell, or the key in NO_SHAPE of what is wrong with it."""
    if pd.isna(cell) is True or (isinstance(cell, str) and cell.strip().lower() in BLANKS):
        return None
    try:
        if pair := _split_pair(cell):
            return shapely.Point(pair)
        if isinstance(cell, str) and cell.lstrip().startswith("{"):
            cell = json.loads(cell)
        if isinstance(cell, dict):
            return _read_mapping(cell)
        return read_wkb([cell])[0] if isinstance(cell, bytes) else _read_text(cell)
    except (NestingError, RecursionError):
        return "nested"
    except UNREADABLE:
        return "geometry"


def _read_text(cell: str) -> shapely.Geometry:
    """Read WKT. A line of one point gets it twice, so that its role can tell of it as a line without length."""
    text = re.sub(r"^\s*SRID=\d+;", "", cell)
    is_line = "LINESTRING" in text.partition("(")[0].upper()
    return read_wkt(ONE_POINT_LINE.sub(r"(\1, \1)", text) if is_line else text)


def _read_mapping(cell: dict) -> Any:
    if "lon" in cell:
        return None if cell["lon"] is None else shapely.Point(cell["lon"], cell["lat"])
    if "geometry" in cell:
        return _read_shape(cell["geometry"])
    if cell["type"] == "Point" and len(cell["coordinates"]) > 1:  # by far the most frequent, and quicker so
        return shapely.points(float(cell["coordinates"][0]), float(cell["coordinates"][1]))
    if cell["type"] == "LineString" and len(cell["coordinates"]) == 1:
        return shapely.LineString(list(cell["coordinates"]) * 2)
    return read_geojson(cell)
