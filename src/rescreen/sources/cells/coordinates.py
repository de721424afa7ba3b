"""From coordinates in any system and order to the workspace's, to the millimetre."""

import re
from functools import cache

import numpy as np
import pyproj

from rescreen.config.reading import LV95

DEGREES, EUROPE = "EPSG:4326", "EPSG:3035"
SWISS = (LV95, "EPSG:21781")
LV03_TO_LV95 = np.array([2_000_000.0, 1_000_000.0])
LV95_RANGE = (2_400_000.0, 1_000_000.0, 2_900_000.0, 1_390_000.0)
LV03_RANGE = (400_000.0, 1.0, 900_000.0, 390_000.0)  # a north of 0 is a missing value
MARGIN_DEGREES = 1.0  # networks and their neighbours reach past a border

NAMES_FILES = re.compile(r"(?i)grids|init\s*=|file\s*[=\[(]|\.(gsb|gtx|tif)")  # which PROJ would open

Box = tuple[float, float, float, float]


def place_coordinates(
    xy: np.ndarray, crs: str, stated: str | None = None, declared: str | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the coordinates in `crs`, and which had east and north swapped.

    What the user states is believed. What a file declares is believed unless its ranges are Swiss or degrees.
    """
    source = _name_system(stated) or _recognise(xy, crs, declared)
    xy, is_swapped = _mend_swiss(xy) if source in SWISS else _mend_swaps(xy, find_range(source, crs))
    source = LV95 if source in SWISS else source
    if source != crs:
        xy = np.column_stack(_make_transformer(source, crs).transform(xy[:, 0].copy(), xy[:, 1].copy()))
    with np.errstate(over="ignore", invalid="ignore"):
        return np.round(xy, 3) + 0.0, is_swapped


def choose_system(stated: str | None) -> str:
    """Return the system in which to show a file when no workspace names one."""
    system = _name_system(stated) or LV95
    return system if system not in SWISS and pyproj.CRS(system).axis_info[0].unit_name == "metre" else LV95


@cache
def find_range(system: str, crs: str) -> Box:
    """Return the box, in `system`, in which places of a workspace in `crs` can lie."""
    if system == crs == LV95:
        return LV95_RANGE
    area = pyproj.CRS(crs).area_of_use
    if area is None or area.west > area.east:
        return -np.inf, -np.inf, np.inf, np.inf
    grown = np.add(area.bounds, np.array([-1, -1, 1, 1]) * MARGIN_DEGREES)
    return _make_transformer(DEGREES, system).transform_bounds(*grown.clip([-180, -90] * 2, [180, 90] * 2))


@cache
def _make_transformer(source: str, target: str) -> pyproj.Transformer:
    pyproj.network.set_network_enabled(False)  # a grid fetched on the day would change results
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


@cache
def _name_system(text: str | None) -> str | None:
    """Return a system's code, or nothing if it cannot place anything on the earth."""
    try:
        system = pyproj.CRS(text).to_2d()
        _make_transformer(system.to_wkt(), DEGREES)
    except (pyproj.exceptions.ProjError, UnicodeError):
        return None
    code = system.to_epsg()
    return f"EPSG:{code}" if code else system.to_wkt()


def _recognise(xy: np.ndarray, crs: str, declared: str | None) -> str:
    declared = None if NAMES_FILES.search(declared or "") else _name_system(declared)
    east, north = xy.T
    sample = xy[np.isfinite(east) & np.isfinite(north) & ((east != 0) | (north != 0))]
    if not len(sample):
        return crs
    is_geographic = bool(declared and pyproj.CRS(declared).is_geographic)
    if _is_inside(sample, (-180, -180, 180, 180)).mean() > 0.5:
        return declared if declared and is_geographic else DEGREES
    if declared and not is_geographic:
        return declared
    if crs in SWISS or _is_inside(sample, find_range(crs, crs)).mean() > 0.5:
        return crs
    return LV95 if _is_inside(_mend_swiss(sample)[0], LV95_RANGE).mean() > 0.5 else crs


def _is_inside(xy: np.ndarray, box: Box) -> np.ndarray:
    return (xy[:, 0] >= box[0]) & (xy[:, 1] >= box[1]) & (xy[:, 0] <= box[2]) & (xy[:, 1] <= box[3])


def _mend_swaps(xy: np.ndarray, box: Box) -> tuple[np.ndarray, np.ndarray]:
    is_swapped = ~_is_inside(xy, box) & _is_inside(xy[:, ::-1], box)
    return np.where(is_swapped[:, None], xy[:, ::-1], xy), is_swapped


def _mend_swiss(xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bring Swiss points into LV95. The ranges of LV03, LV95 and their axes are apart, so each speaks for itself."""
    xy, is_swapped = _mend_swaps(xy, LV95_RANGE)
    if _is_inside(xy, LV95_RANGE).all():
        return xy, is_swapped
    xy, is_old_swapped = _mend_swaps(xy, LV03_RANGE)
    is_old = _is_inside(xy, LV03_RANGE)
    return xy + is_old[:, None] * LV03_TO_LV95, is_swapped | is_old_swapped
