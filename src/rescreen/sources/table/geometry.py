"""WKT, WKB and GeoJSON. GEOS follows geometries inside each other until the process dies, so depth is checked first."""

import json
import struct

import numpy as np
import shapely

from rescreen.sources.table.raw import LIMITS

POINT, LINES, POLYGON = 1, (2, 8), 3  # as WKB numbers them; every other kind holds geometries
PLAIN = {struct.pack("<I", kind) for kind in (1, 2, 3)}  # most cells begin so, and hold no other geometry
Z_FLAG, M_FLAG, SRID_FLAG = 1 << 31, 1 << 30, 1 << 29


class NestingError(ValueError):
    """A geometry lies deeper in others than the limit allows."""


def read_geojson(shape: dict) -> shapely.Geometry:
    members, depth = [shape], 0
    while members := [one for member in members if isinstance(member, dict) for one in member.get("geometries", ())]:
        _check_depth(depth := depth + 1)
    return shapely.from_geojson(json.dumps(shape, default=np.ndarray.tolist))


def read_wkt(text: str) -> shapely.Geometry:
    if text.count("(") > LIMITS["geometries inside each other"]:
        signs = np.frombuffer(text.encode(), np.uint8)
        _check_depth(((signs == ord("(")).cumsum() - (signs == ord(")")).cumsum()).max())
    return shapely.from_wkt(text)


def read_wkb(cells: np.ndarray | list[bytes]) -> np.ndarray:
    for cell in cells:
        if cell is not None and cell[1:5] not in PLAIN:
            check_wkb(cell)
    return shapely.from_wkb(cells, on_invalid="fix")


def _check_depth(depth: int) -> None:
    if depth > LIMITS["geometries inside each other"]:
        raise NestingError


def check_wkb(wkb: bytes, at: int = 0, depth: int = 1) -> int:
    """Check the depth of the geometry that begins at this byte, and return where it ends."""
    _check_depth(depth)
    whole = {0: ">I", 1: "<I"}[wkb[at]]
    (code,) = struct.unpack_from(whole, wkb, at + 1)
    thousands, kind = divmod(code & 0xFFFF, 1000)
    has_z, has_m = bool(code & Z_FLAG) or thousands in (1, 3), bool(code & M_FLAG) or thousands in (2, 3)
    point_bytes = 8 * (2 + has_z + has_m)
    at += 9 if code & SRID_FLAG else 5
    if kind == POINT:
        return at + point_bytes
    (count,) = struct.unpack_from(whole, wkb, at)
    at += 4
    if kind in LINES:
        return at + count * point_bytes
    for _ in range(count):
        if kind == POLYGON:
            at += 4 + struct.unpack_from(whole, wkb, at)[0] * point_bytes
        else:
            at = check_wkb(wkb, at, depth + 1)
    return at
