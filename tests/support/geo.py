"""Small tidy deliveries of people and track, for tests that need no file."""

import numpy as np
import pandas as pd
import shapely

from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from rescreen.sources.delivery import Delivery


def deliver(role, table, **details):
    table = pd.DataFrame(table)
    table = table.assign(file=f"{role}.csv", row=np.arange(len(table)) + 2, corrected=table.get("corrected", False))
    return Delivery(role, table, f"{role}.csv", **details)


def make_inputs(*deliveries, **details):
    return Inputs({one.role: one for one in deliveries}, load_parameters(), **details)


def make_cells(east, north, persons=1.0, size_m=100.0):
    return pd.DataFrame({"east": east, "north": north, "persons": persons, "cell_size_m": size_m}, dtype=float)


def make_grid(west, south, east, north, persons=10.0, size_m=100.0):
    x, y = np.meshgrid(np.arange(west, east, size_m), np.arange(south, north, size_m))
    return make_cells(x.ravel() + size_m / 2, y.ravel() + size_m / 2, persons, size_m)


def deliver_traffic(places, *pairs, trains=1000.0):
    """A pair such as "AB" is a section between two of the places. It has no geometry if one is unknown."""
    rows = [
        {
            "from_point": start,
            "to_point": end,
            "from_name": f"{start} town",
            "to_name": f"{end} town",
            "trains": trains,
            "gross_tonnes": trains * 500,
            "geometry": shapely.LineString([places[start], places[end]]) if {start, end} <= {*places} else None,
        }
        for start, end in pairs
    ]
    return deliver("rail_traffic", rows)


def deliver_lines(role, *lines, **columns):
    blank = ["track_id", "line", "place", "from_point", "to_point", "from_name", "to_name"]
    shapes = [line if isinstance(line, shapely.Geometry) else shapely.LineString(line) for line in lines]
    return deliver(role, dict.fromkeys(blank, "") | columns | {"geometry": shapes})
