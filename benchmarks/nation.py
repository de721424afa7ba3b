"""A national workspace: the real railways and national roads, with all else seeded and synthetic."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from benchmarks.bench_pipeline import make_pipelines
from benchmarks.bench_water import make_rivers, make_wells
from benchmarks.measure import DATA
from benchmarks.population import SWITZERLAND, make_buildings, sum_into_cells
from rescreen.config.reading import ReadOptions
from rescreen.network.elements import cut_lines
from rescreen.sources.read import read_source

REAL = {
    "rail_traffic": DATA / "sbb/2020-11/zugzahlen.csv",
    "rail_tracks": DATA / "rail-geometry/edges.geojson",
    "stations": DATA / "sbb/2025-01/passagierfrequenz.csv",
    "road_axes": DATA / "astra-axes/ch.astra.nationalstrassenachsen.gdb",
    "road_counters": DATA / "astra-counts/2023-11/mst_locations.csv",
    "road_counts": DATA / "astra-counts/2022/average_volumen2022.csv",
}
NEW_COUNTS = DATA / "astra-counts/2025/Annual_results_ Measuring_station_adtwithclasses2025.csv"
ROADS_KM, LINK_KM, STEP_M = 10_500, 3, 50
KEYS = ["from_point", "to_point", "code", "line_id", "road", "counter", "name"]  # which must differ between copies
TO_EUROPE, APART_M = np.array([1_100_000, 1_400_000]), np.array([400_000, 300_000])


def write_nation(folder: Path, cell_size_m: float = 100) -> Path:
    """Write the workspace, with people by hectare or, for a size of 0, by building."""
    made = _make_synthetic({role: _read_real(role) for role in ("rail_tracks", "road_axes")}, cell_size_m)
    files = REAL | {role: _save(folder, role, table) for role, table in made.items()}
    return _configure(folder, files, "EPSG:2056", shapely.box(*SWITZERLAND))


def write_nations(folder: Path, count: int, roles: Sequence[str] = ()) -> Path:
    """Lay copies of the nation, or of some of its roles, side by side in the European system."""
    tables = {role: _read_real(role) for role in REAL}
    tables |= _make_synthetic(tables, 100)
    tables["pipelines"] = tables["pipelines"].rename(columns={"line": "line_id"})
    files = {}
    for role in roles or tables:
        copies = pd.concat([_move(tables[role], number) for number in range(count)], ignore_index=True)
        files[role] = _save(folder, role, copies.rename(columns={"line_id": "line"}) if role == "pipelines" else copies)
    boxes = [shapely.box(*np.add(SWITZERLAND, np.tile(_shift(number), 2))) for number in range(count)]
    return _configure(folder, files, "EPSG:3035", shapely.union_all(boxes))


def renew_counts(folder: Path) -> None:
    config = folder / "rescreen.toml"
    config.write_text(config.read_text().replace(REAL["road_counts"].as_posix(), NEW_COUNTS.as_posix()))


def _read_real(role: str) -> pd.DataFrame:
    path = REAL[role]
    table = read_source(role, {path.name: path}, ReadOptions(), "EPSG:2056").table
    return table.drop(columns=["file", "row", "corrected", "posts"], errors="ignore").dropna(axis=1, how="all")


def _make_synthetic(real: dict[str, pd.DataFrame], cell_size_m: float) -> dict[str, pd.DataFrame]:
    """Towns lie along the real networks, and cantonal roads start where people live."""
    axes = real["road_axes"][real["road_axes"]["side"] != "-"]
    lines = np.append(real["rail_tracks"].geometry.to_numpy(), axes.geometry.to_numpy())
    buildings = make_buildings(along=shapely.get_coordinates(shapely.segmentize(lines[shapely.length(lines) > 0], 100)))
    buildings = buildings[
        shapely.contains_xy(shapely.box(*SWITZERLAND).buffer(20_000), buildings["east"], buildings["north"])
    ]
    roads = _make_roads(ROADS_KM - axes.length.sum() / 1000, sum_into_cells(buildings, 1000))
    return {
        "residents": sum_into_cells(buildings, cell_size_m) if cell_size_m else buildings,
        "road_traffic": roads,
        "pipelines": make_pipelines(),
        "rail_map": _make_ways(real["rail_tracks"].geometry.to_numpy(), railway="rail"),
        "road_map": pd.concat(
            [
                _make_ways(axes.geometry.to_numpy(), highway="motorway", lanes="2"),
                _make_ways(roads.geometry.to_numpy(), highway="primary", lanes="2"),
            ]
        ),
        "waters": make_rivers(),
        "wells": make_wells(),
        "regions": _make_communes(),
    }


def _make_roads(km: float, towns: pd.DataFrame) -> gpd.GeoDataFrame:
    random = np.random.default_rng(3)
    count, steps = round(km / LINK_KM), LINK_KM * 1000 // STEP_M
    heading = random.uniform(0, 2 * np.pi, (count, 1)) + random.normal(0, 0.08, (count, steps + 1)).cumsum(1)
    way = STEP_M * np.stack([np.cos(heading), np.sin(heading)], axis=-1).cumsum(axis=1)
    weights = np.sqrt(towns["persons"].to_numpy())
    starts = random.choice(towns[["east", "north"]].to_numpy(), count, p=weights / weights.sum())
    starts += random.uniform(-500, 500, starts.shape)
    columns = {
        "line_id": [f"Synthetic {number + 1}" for number in range(count)],
        "road_type": "main_road",
        "aadt": random.lognormal(8.7, 0.6, count).round(),
        "heavy_share": random.uniform(0.02, 0.08, count).round(3),
    }
    return gpd.GeoDataFrame(columns, geometry=shapely.linestrings((starts[:, None] + way).round(2)), crs="EPSG:2056")


def _make_ways(lines: np.ndarray, **tags: str) -> gpd.GeoDataFrame:
    """Cut lines into ways of 400 m, as a map has them. Every twentieth is a tunnel."""
    parts = shapely.get_parts(lines[shapely.length(lines) > 0])
    ways = cut_lines(gpd.GeoDataFrame({"line_id": np.arange(len(parts))}, geometry=parts, crs="EPSG:2056"), 400)
    return ways[["geometry"]].assign(**tags, tunnel=np.where(np.arange(len(ways)) % 20, "no", "yes"))


def _make_communes(count: int = 2100) -> gpd.GeoDataFrame:
    seats = np.random.default_rng(4).uniform(SWITZERLAND[:2], SWITZERLAND[2:], (count, 2))
    areas = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(seats)))
    areas = shapely.segmentize(shapely.intersection(areas, shapely.box(*SWITZERLAND)), 50)
    return gpd.GeoDataFrame({"name": [f"Commune {n + 1}" for n in range(count)]}, geometry=areas, crs="EPSG:2056")


def _move(table: pd.DataFrame, number: int) -> pd.DataFrame:
    shift = _shift(number)
    keys = {key: f"C{number}" + table[key].astype("str") for key in KEYS if key in table}
    table = table.assign(**keys)
    if "geometry" in table:
        table = table.set_geometry(table.translate(*shift)).set_crs("EPSG:3035", allow_override=True)
    if "east" in table:
        table[["east", "north"]] += shift
    return table


def _shift(number: int) -> np.ndarray:
    return TO_EUROPE + APART_M * divmod(number, 4)


def _save(folder: Path, role: str, table: pd.DataFrame) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    if "geometry" in table:
        table.to_file(path := folder / f"{role}.gpkg")
    else:
        table.to_csv(path := folder / f"{role}.csv", index=False)
    return Path(path.name)


def _configure(folder: Path, files: dict[str, Path], crs: str, coverage: shapely.Geometry) -> Path:
    covered = f"coverage = '{coverage.wkt}'\n"
    sources = [
        f"[sources.{role}]\nlocation = '{path.as_posix()}'\n" + covered * (role in ("waters", "wells"))
        for role, path in files.items()
    ]
    (folder / "rescreen.toml").write_text("\n".join([f'name = "Partly synthetic"\ncrs = "{crs}"', *sources]))
    return folder
