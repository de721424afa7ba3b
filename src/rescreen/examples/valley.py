"""The demo's synthetic valley: a railway, a motorway, a gas pipeline, a river and three places, over two years.

In the second year a housing estate opens beside the railway, more petrol travels by rail, and road
traffic grows a little. No figure here describes a real place.
"""

import shutil
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

YEARS = (2025, 2026)
EAST, NORTH = 2_640_000, 1_220_000  # the valley's south-west corner; all else is metres from there
TEMPLATES = Path(__file__).parent / "demo"
STATIONS = {"UNT": ("Unterdorf", 1000), "MUS": ("Musterstadt", 5000), "OBE": ("Oberdorf", 9000)}
TOWNS = [(1100, 2300, 350, 45), (5000, 2750, 700, 95), (8900, 2500, 300, 40)]  # x, y, radius, peak
ESTATE = (6400, 2300, 6700, 2500)
WELLS = [("Au well", EAST + 2700, NORTH + 1650, 8000), ("Ried spring", EAST + 8500, NORTH + 3300, 600)]  # l/min


def write_year(folder: Path, year: int) -> None:
    """Write one year's deliveries, and point the workspace at them."""
    is_later = year == YEARS[-1]
    tables = {
        f"{year}/residents": _make_residents(is_later).assign(year=year),
        f"{year}/dangerous-goods": _make_goods(1.15 if is_later else 1).assign(year=year),
        f"{year}/road-traffic": _make_road(1.03 if is_later else 1),
        "trains": _make_trains(),
        "track": pd.DataFrame({"geometry": [_draw(_follow_railway, 1000, 9000)]}),
        "stations": _make_stations(),
        "switches": _place(np.array([1030, 4700, 4750, 4800, 5250, 6500, 6540, 6580, 8950])),
        "pipeline": _make_pipeline(),
        "river": pd.DataFrame({"name": ["Musterbach"], "geometry": [_draw(_follow_river, 0, 11_500)]}),
        "wells": pd.DataFrame(WELLS, columns=["name", "east", "north", "yield"]),
        "road-drainage": _make_drainage(),
    }
    for name, table in tables.items():
        file = folder / "data" / f"{name}.csv"
        file.parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(file, index=False, lineterminator="\n")
    shutil.copytree(TEMPLATES, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    config = folder / "rescreen.toml"
    config.write_text(config.read_text(encoding="utf-8").replace("YEAR", str(year)), encoding="utf-8")


def _follow_railway(x: np.ndarray) -> np.ndarray:
    return 2400 + 250 * np.sin((x - 3000) / 1100)


def _follow_motorway(x: np.ndarray) -> np.ndarray:
    return 1500 + 350 * np.sin(x / 2600)


def _follow_river(x: np.ndarray) -> np.ndarray:
    return 900 + 640 * np.exp(-(((x - 7400) / 500) ** 2))


def _draw(course: Callable[[np.ndarray], np.ndarray], start: int, end: int, step: int = 100) -> str:
    x = np.arange(start, end + 1, step)
    return shapely.to_wkt(shapely.linestrings(EAST + x, NORTH + course(x)), rounding_precision=1)


def _place(x: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"east": EAST + x, "north": (NORTH + _follow_railway(x)).round(1)})


def _make_residents(has_estate: bool) -> pd.DataFrame:
    """Hectares by their centres. They end at x = 10,000, short of the motorway's end."""
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(50, 10_000, 100), np.arange(50, 5000, 100)))
    random = np.random.default_rng(7)
    towns = sum(peak * np.exp(-((x - east) ** 2 + (y - north) ** 2) / radius**2) for east, north, radius, peak in TOWNS)
    persons = np.round(towns * random.uniform(0.6, 1.4, len(x)) + 4 * (random.random(len(x)) < 0.06))
    persons += 160 * (has_estate & shapely.contains_xy(shapely.box(*ESTATE), x, y))
    return pd.DataFrame({"east": EAST + x, "north": NORTH + y, "persons": persons.astype(int)})[persons > 0]


def _make_trains() -> pd.DataFrame:
    traffic = {"passenger": (70_000, 24_000_000), "freight": (16_000, 15_000_000)}
    rows = []
    for start, end in pairwise(STATIONS):
        (from_name, from_x), (to_name, to_x) = STATIONS[start], STATIONS[end]
        line = _draw(_follow_railway, from_x, to_x, 4000)
        rows += [(start, end, from_name, to_name, kind, *amounts, line) for kind, amounts in traffic.items()]
    return pd.DataFrame(
        rows, columns=["from_point", "to_point", "from_name", "to_name", "kind", "trains", "gross_tonnes", "geometry"]
    )


def _make_goods(petrol_factor: float) -> pd.DataFrame:
    tonnes = {"1203": 420_000 * petrol_factor, "1202": 380_000, "1965": 70_000, "1017": 4_000, "1005": 30_000}
    rows = [(*section, number, round(amount)) for section in pairwise(STATIONS) for number, amount in tonnes.items()]
    return pd.DataFrame(rows, columns=["from_point", "to_point", "un_number", "tonnes"])


def _make_stations() -> pd.DataFrame:
    names, x = zip(*STATIONS.values(), strict=True)
    return _place(np.array(x)).assign(code=list(STATIONS), name=names, boardings_per_day=[1200, 14_000, 900])


def _make_road(growth: float) -> pd.DataFrame:
    parts = {"West": (500, 5000, 42_000), "East": (5000, 10_800, 31_000)}
    rows = [
        (name, f"Valley motorway {name}", "motorway", 2, round(aadt * growth), 0.07, _draw(_follow_motorway, *ends))
        for name, (*ends, aadt) in parts.items()
    ]
    return pd.DataFrame(rows, columns=["line_id", "place", "road_type", "lanes", "aadt", "heavy_share", "geometry"])


def _make_drainage() -> pd.DataFrame:
    """Return what no map shows. Nobody has looked at the slope down to the river yet."""
    return pd.DataFrame({"road": ["West", "East"], "drainage": "shoulder", "flow_direction": "parallel"})


def _make_pipeline() -> pd.DataFrame:
    geometry = _draw(lambda x: 3780 + 0.00012 * (x - 5200) ** 2, 3200, 7200, 200)
    pipe = {"diameter_mm": 406.4, "pressure_bar": 70, "wall_mm": 7.1, "year_built": 1990, "hazard_zone": "no"}
    return pd.DataFrame([{"line": "Valley gas line", **pipe, "geometry": geometry}])
