"""Synthetic sources round a straight pipeline, read by the real readers."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from rescreen.config.reading import ReadOptions
from rescreen.modes import get_mode
from rescreen.release.computing.stages import add_attributes, screen_layer
from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from rescreen.sources.read import read_source

EAST, NORTH = 2_680_000, 1_250_000
PIPE = {"diameter_mm": 406.4, "pressure_bar": 70, "wall_mm": 7.1, "year_built": 1990, "hazard_zone": "no"}


def draw(*points):
    return shapely.LineString(np.array(points) + np.array([EAST, NORTH])).wkt


def draw_box(west, south, east, north):
    return shapely.box(EAST + west, NORTH + south, EAST + east, NORTH + north).wkt


def list_pipes(*rows):
    """Rows of a 16-inch pipe that runs 1 km east from the origin, unless they say otherwise."""
    return pd.DataFrame([{"line": "A", **PIPE, "geometry": draw((0, 0), (1000, 0)), **row} for row in rows or [{}]])


def list_people(east, north, persons, **more):
    east, north = EAST + np.atleast_1d(east), NORTH + np.asarray(north)
    return pd.DataFrame({"east": east, "north": north, "persons": persons, **more})


def list_roads(aadt, *points):
    return pd.DataFrame({"line_id": ["R"], "aadt": aadt, "geometry": draw(*points or [(500, -500), (500, 500)])})


def list_trains(per_day, *points):
    section = {"from_point": "S", "to_point": "N", "geometry": draw(*points or [(500, -500), (500, 500)])}
    return pd.DataFrame(
        {"kind": ["passenger", "freight"], "trains": [per_day * 365, 10], "gross_tonnes": 1e4, **section}
    )


def deliver(role, table, **options):
    if role in ("residents", "jobs"):
        options = {"cell_size_m": 0, "coverage": draw_box(-9000, -9000, 9000, 9000)} | options
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder, f"{role}.csv"), index=False)
        return read_source(role, {path.name: path}, ReadOptions(**options), "EPSG:2056")


def make_inputs(parameters=None, **sources):
    """Unless given, the pipeline is the plain one and the only people are far away."""
    far = list_people(5000, 5000, 1)
    sources = {"pipelines": list_pipes(), "residents": far, "jobs": far} | sources
    deliveries = {
        role: deliver(role, source) if isinstance(source, pd.DataFrame) else source
        for role, source in sources.items()
        if source is not None
    }
    return Inputs(deliveries, load_parameters().replace(parameters or {}))


def screen_pipelines(inputs):
    mode = get_mode("pipeline")
    return screen_layer(mode, add_attributes(mode, inputs), inputs)
