"""A seeded, synthetic region of 8 × 8 km near the Baltic, in EPSG:3035, where all three modes cross a river."""

import numpy as np
import pandas as pd
import shapely

CORNER = np.array([4_950_000, 3_420_000])
SIDE_M = 8000
PIPE = {"wall_mm": 12.5, "pressure_bar": 70, "year_built": 1990, "hazard_zone": "no"}


def make_region(folder, extra="", seed=1):
    """Write its workspace. Residents are on Eurostat's kind of 1 km grid, and jobs are in buildings."""
    random = np.random.default_rng(seed)
    tables = {
        "residents": _make_grid(random),
        "jobs": _scatter(random, 3000).assign(persons=random.geometric(0.05, 3000)),
        "special_objects": _make_objects(random),
        "rail_traffic": _make_trains(random),
        "road_traffic": pd.DataFrame(
            {
                "line_id": ["A", "B"],
                "road_type": ["motorway", "main_road"],
                "aadt": [90_000, 12_000],
                "geometry": [_wind(random, (500, 3000), (9500, 5000)), _wind(random, (4500, 500), (3500, 7000))],
            }
        ),
        "pipelines": pd.DataFrame(
            {
                "line": ["Transit", "Branch"],
                "diameter_mm": [914.0, 273.0],
                "geometry": [_wind(random, (2500, 2500), (5000, 5000)), _wind(random, (3000, 4500), (3400, 4100))],
                **PIPE,
            }
        ),
        "waters": pd.DataFrame({"name": ["River"], "geometry": [_wind(random, (0, 3100), (8000, 4700))]}),
        "wells": _scatter(random, 40).assign(**{"yield": random.integers(100, 9000, 40)}),
    }
    covered = dict.fromkeys(("waters", "wells"), f'coverage = "{shapely.box(*CORNER, *CORNER + SIDE_M).wkt}"\n')
    folder.mkdir(parents=True, exist_ok=True)
    for role, table in tables.items():
        table.to_csv(folder / f"{role}.csv", index=False)
    sources = [f'[sources.{role}]\nlocation = "{role}.csv"\n{covered.get(role, "")}' for role in tables]
    (folder / "rescreen.toml").write_text("\n".join(['crs = "EPSG:3035"', extra, *sources]))
    return folder


def _make_grid(random):
    east, north = (axis.ravel() for axis in np.mgrid[0:SIDE_M:1000, 0:SIDE_M:1000] + CORNER[:, None, None])
    names = [f"CRS3035RES1000mN{y}E{x}" for x, y in zip(east, north, strict=True)]
    return pd.DataFrame({"GRD_ID": names, "TOT_P_2021": random.integers(50, 6000, len(names))})


def _scatter(random, count, lowest=0, highest=SIDE_M):
    places = CORNER + random.uniform(lowest, highest, (count, 2)).round(1)
    return pd.DataFrame(places, columns=["east", "north"])


def _wind(random, start, end):
    points = np.linspace(start, end, 12)
    points[1:-1] += random.normal(0, np.hypot(*points[-1] - points[0]) / 50, (10, 2))
    return shapely.LineString((CORNER + points).round(1)).wkt


def _make_objects(random):
    """The gatherings are wide, so that they lie in several tiles."""
    kinds = np.tile(["gathering", "venue", "gathering", "hotel", "sensitive"], 3)
    centres = shapely.points(CORNER + np.linspace(2600, 4900, 15)[:, None] + random.normal(0, 60, (15, 2)))
    return pd.DataFrame(
        {
            "name": [f"Synthetic {number}" for number in range(15)],
            "kind": kinds,
            "persons": random.integers(500, 5000, 15),
            "hours_per_year": np.where(kinds == "gathering", random.integers(20, 400, 15), np.nan),
            "geometry": shapely.to_wkt(
                shapely.buffer(centres, np.where(kinds == "gathering", 120, 10), quad_segs=2), 1
            ),
        }
    )


def _make_trains(random):
    sections = {("N", "M"): ((1000, 7000), (3600, 3900)), ("M", "S"): ((3600, 3900), (7000, 1000))}
    courses = {ends: _wind(random, *points) for ends, points in sections.items()}
    courses["A", "B"] = shapely.transform(shapely.from_wkt(courses["N", "M"]), lambda xy: xy + 12).wkt  # a corridor
    rows = [
        {"from_point": start, "to_point": end, "kind": kind, "trains": trains, "geometry": course}
        for (start, end), course in courses.items()
        for kind, trains in {"passenger": 60_000, "freight": 15_000}.items()
    ]
    return pd.DataFrame(rows).assign(gross_tonnes=15_000_000)
