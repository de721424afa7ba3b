"""Railway elements, small networks read from files, and a synthetic delivery of dangerous goods."""

import numpy as np
import pandas as pd

from rescreen.config.reading import ReadOptions
from rescreen.digest import digest
from rescreen.rail.method.scenarios import DENSITIES
from rescreen.rail.mode import MODE
from rescreen.rail.track.graph import find_chains, find_ways
from rescreen.release.computing.stages import add_attributes, screen_layer
from rescreen.reuse import MemoryCache
from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from rescreen.sources.read import read_source
from tests.support.geo import deliver, make_grid

EAST, NORTH = 2_680_000, 1_250_000
# J and K are junctions. From K a spur runs over L to S, and the main line on to Z.
PLACES = {
    "W": (-1, 0), "N": (0, 1), "J": (0, 0), "A": (1, 0), "B": (2, 0), "C": (3, 0), "D": (4, 0),
    "K": (5, 0), "Z": (6, 0), "L": (5, 1), "S": (5, 2),
}  # fmt: skip
READ, STEPS = {}, MemoryCache()  # many tests read the same files and lay the same track
PAIRS = ("WJ", "NJ", "JA", "AB", "BC", "CD", "DK", "KZ", "KL", "LS")


def make_elements(count=1, **columns):
    """Elements with the tonnes of the reference cases, on open line with nobody near."""
    plain = {
        "element_id": [f"e{number}" for number in range(count)],
        "length_m": 100.0,
        "unknown_reason": "",
        "petrol_tonnes": 400_000.0,
        "propane_tonnes": 60_000.0,
        "chlorine_tonnes": 20_000.0,
        "un1017_share": 0.0,
        "passenger_trains_per_day": 150.0,
        "speed_kmh": 80.0,
        "switch_class": "none",
        "tunnel": False,
        "trend_factor": 1.0,
        "normalisation_factor": 1.0,
        "detector_better_km": np.nan,
        "detector_worse_km": np.nan,
    }
    return pd.DataFrame(plain | dict.fromkeys(DENSITIES, 0.0) | columns)


def draw_elements(count, seed=0):
    random = np.random.default_rng(seed)
    amounts = (*DENSITIES, "petrol_tonnes", "propane_tonnes", "chlorine_tonnes")
    return make_elements(
        count,
        **{name: random.lognormal(10 if "tonnes" in name else 7, 1.5, count) for name in amounts},
        un1017_share=random.random(count),
        passenger_trains_per_day=random.uniform(0, 600, count),
        speed_kmh=random.choice([40, 60, 80, 100, np.nan], count),
        switch_class=random.choice(["none", "medium", "high", "average"], count),
        tunnel=random.random(count) < 0.1,
    )


def locate(east_km, north_km=0.0):
    return EAST + 1000 * east_km, NORTH + 1000 * north_km


def draw_line(*places_km):
    return f"LINESTRING ({', '.join('{} {}'.format(*locate(*place)) for place in places_km)})"


def make_traffic(pairs=PAIRS):
    """100 passenger trains a day and 5 million gross tonnes on each section of 1 km."""
    return pd.DataFrame(
        {
            "from_point": start,
            "to_point": end,
            "from_name": f"{start}town",
            "to_name": f"{end}town",
            "kind": kind,
            "trains": trains,
            "gross_tonnes": 5e6,
            "geometry": draw_line(PLACES[start], PLACES[end]) if {start, end} <= {*PLACES} else "",
        }
        for start, end in pairs
        for kind, trains in (("passenger", 36_500), ("freight", 5_000))
    )


def make_goods(pairs=PAIRS, un_number="1203", supplier="First", usual=400_000, **tonnes):
    """One row a pair: `make_goods(BC=20_000)`."""
    return pd.DataFrame(
        {
            "supplier": supplier,
            "from_point": pair[0],
            "to_point": pair[1:],
            "un_number": un_number,
            "tonnes": tonnes.get(pair, usual),
        }
        for pair in pairs
    )


def read_table(role, table, folder, corrections=()):
    path = folder / f"{role}.csv"
    pd.DataFrame(table).to_csv(path, index=False)
    key = digest(role, path.read_bytes(), [one for one in corrections if one.role == role], len(corrections))
    if key not in READ:
        READ[key] = read_source(role, {path.name: path}, ReadOptions(), "EPSG:2056", corrections)
    return READ[key]


def read_inputs(folder, parameters=None, corrections=(), area=None, **tables):
    """Save each role's table and read it. The small network and its residents are there unless replaced."""
    tables = {"rail_traffic": make_traffic()} | tables
    deliveries = {role: read_table(role, table, folder, corrections) for role, table in tables.items()}
    residents = deliver("residents", make_grid(*locate(-4, -3), *locate(9, 5), 500.0, 500.0))
    changed = load_parameters().replace({f"rail.{name}": value for name, value in (parameters or {}).items()})
    return Inputs({"residents": residents} | deliveries, changed, area, reuse=STEPS)


def select(elements, pair):
    """Return the elements between two places of the small network."""
    (west, south), (east, north) = np.sort([locate(*PLACES[name]) for name in pair], axis=0)
    return elements[elements["east"].between(west, east) & elements["north"].between(south, north)]


def make_synthetic_goods(sections, numbers_per_line=10, seed=0):
    """Return a clean synthetic delivery of two suppliers for a track's sections, a row for each direction.

    The tonnes change only at junctions. Some lines pass an operating point without naming it.
    """
    random, sections = np.random.default_rng(seed), sections.set_index("section")
    known = [row["un_number"] for row in load_parameters()["rail.un_numbers"]]
    drawn, rows = set(sections.index[sections["course"] != "none"]), []
    for number, chain in enumerate(find_chains(sections)):
        lines = [chain.points[at : at + 2] for at, name in enumerate(chain.sections) if name in drawn]
        long = chain.points[0:3:2]
        if len(lines) == len(chain.sections) > 3 and find_ways(sections, [long]) == [list(chain.sections[:2])]:
            lines[:2] = [long]
        cargo = (random.choice(known, numbers_per_line, replace=False), random.lognormal(8, 1.5, numbers_per_line))
        rows += [
            (("First", "Second")[number % 2], *line[::way], number, f"UN {un_number}", round(tonnes * share))
            for line in lines
            for way, share in ((1, 0.7), (-1, 0.3))
            for un_number, tonnes in zip(*cargo, strict=True)
        ]
    return pd.DataFrame(rows, columns=["supplier", "from_point", "to_point", "line", "un_number", "tonnes"])


def build_rail(folder, *settings, **tables):
    return add_attributes(MODE, read_inputs(folder, *settings, **tables))


def screen_rail(folder, *settings, **tables):
    inputs = read_inputs(folder, *settings, **tables)
    return screen_layer(MODE, add_attributes(MODE, inputs), inputs)


def list_findings(source, check):
    return [finding for finding in source.findings if finding.check == check]


def make_points():
    """Line 700 runs from W over J and K to Z, with J at km 10."""
    return [
        {"point": name, "name": f"{name}town", "line": 700, "km": 10 + PLACES[name][0], "east": east, "north": north}
        for name in "WJABCDKZ"
        for east, north in [locate(*PLACES[name])]
    ]


def make_tracks():
    return {"geometry": [draw_line(PLACES[start], PLACES[end]) for start, end in PAIRS]}


def make_places(*places_km, **columns):
    return pd.DataFrame([locate(*place) for place in places_km], columns=["east", "north"]).assign(**columns)
