"""A small synthetic road network, read through the real readers."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import shapely

from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from tests.support.saving import read_file, save_table

EAST, NORTH = 2_600_000, 1_200_000


def draw_line(*points):
    return shapely.LineString([(EAST + east, NORTH + north) for east, north in points]).wkt


def draw_box(west, south, east, north):
    return shapely.box(EAST + west, NORTH + south, EAST + east, NORTH + north).wkt


def place(east, north=0):
    return {"east": EAST + east, "north": NORTH + north}


# A1 runs east for 16 km in two axes with a gap, and has an opposite carriageway. H2 crosses it.
TABLES = {
    "road_axes": [
        {"line_id": "west", "road": "A1", "side": "+", "km_from": 10, "geometry": draw_line((0, 0), (4000, 0))},
        {"line_id": "back", "road": "A1", "side": "-", "geometry": draw_line((4000, 90), (0, 90))},
        {"line_id": "east", "road": "A1", "side": "+", "km_from": 14.2, "geometry": draw_line((4200, 0), (16200, 0))},
        {"line_id": "cross", "road": "H2", "side": "=", "geometry": draw_line((1050, -450), (1050, 550))},
    ],
    "road_counters": [
        {"counter": 1, "name": "Zürich West", **place(500, 170)},
        {"counter": 2, "name": "Centre", **place(3500)},
    ],
    "road_counts": [{"counter": 1, "aadt": 40_000, "heavy_aadt": 4000}, {"counter": 2, "aadt": 20_000}],
    "residents": [{"persons": 300, **place(east, 40)} for east in range(-500, 17_000, 250)],
}


COVERAGE = {"cell_size_m": 0, "coverage": draw_box(-2000, -2000, 20000, 2000)}


def make_inputs(folder, options=(), **changes):
    """A role given as None is left out. `options` are those of single roles."""
    changed = {
        role: read_rows(role, rows, folder, **dict(options).get(role, {}))
        for role, rows in changes.items()
        if rows is not None
    }
    kept = {role: read_usual(role) for role in TABLES if role not in changes}
    return Inputs(kept | changed, load_parameters())


def read_rows(role, rows, folder, **options):
    return read_file(role, save_table(pd.DataFrame(rows), folder), **options)


@cache
def read_usual(role):
    with TemporaryDirectory() as folder:
        return read_rows(role, TABLES[role], Path(folder), **(COVERAGE if role == "residents" else {}))
