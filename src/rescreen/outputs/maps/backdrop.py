"""What a map shows behind the network, taken from the release's own sources."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from rescreen.screening.mode import Inputs

Bounds = tuple[float, float, float, float]  # west, south, east, north

WATER_KINDS = r"(?i)\b(?:lake|river|water|see|fluss|bach|gewässer|lac|rivière|eau|lago|fiume)\b"
BUILT_UP_PER_KM2 = 500
FINEST_CELL_M = 100


@dataclass(frozen=True)
class Backdrop:
    """Shapes in the workspace's coordinates, in the order in which they are drawn."""

    bounds: Bounds
    built_up: np.ndarray  # polygons
    outlines: np.ndarray  # lines, such as the borders of communes
    lakes: np.ndarray  # polygons
    rivers: np.ndarray  # lines
    places: pd.DataFrame  # name, east, north, is_station; the most important first


def gather_backdrop(inputs: Inputs, bounds: Bounds, cells: int = 400) -> Backdrop:
    """Cut the context to the bounds. Built-up land is drawn in at most so many cells across."""
    cell_m = FINEST_CELL_M * np.ceil(max(bounds[2] - bounds[0], bounds[3] - bounds[1]) / cells / FINEST_CELL_M)
    own, waters = _read(inputs, "backdrop", "geometry", "name", "kind"), _read(inputs, "waters", "geometry", "is_open")
    waters = waters[waters["is_open"].astype(bool)]
    is_water = own["kind"].astype("str").str.contains(WATER_KINDS, na=False)
    wet = np.append(waters["geometry"].to_numpy(object), own["geometry"][is_water].to_numpy(object))
    dry = own["geometry"][~is_water].to_numpy(object)
    dry = np.where(shapely.get_dimensions(dry) == 2, shapely.boundary(dry), dry)

    def cut(shapes: np.ndarray, dimensions: int) -> np.ndarray:
        shapes = shapes[np.sort(shapely.STRtree(shapes).query(shapely.box(*bounds)))]
        shapes = shapes[shapely.get_dimensions(shapes) >= dimensions]
        simple = shapely.simplify(shapes, cell_m / 20, preserve_topology=dimensions == 2)  # slow, and lines need none
        parts = shapely.get_parts(shapely.clip_by_rect(simple, *bounds))
        return parts[(shapely.get_dimensions(parts) == dimensions) & ~shapely.is_empty(parts)]

    built_up = _outline_built_up(_read(inputs, "residents", "east", "north", "persons", "cell_size_m"), bounds, cell_m)
    return Backdrop(bounds, built_up, cut(dry, 1), cut(wet, 2), cut(wet, 1), _list_places(inputs, own, bounds))


def widen_bounds(bounds: np.ndarray | Bounds, margin_m: float = 500, shape: tuple[float, float] = (0.5, 1)) -> Bounds:
    """Frame some bounds: with a margin, and with a ratio of height to width within `shape`."""
    low, high = np.reshape(bounds, (2, 2))
    width, height = (high - low) * 1.04 + 2 * margin_m
    half = np.array([max(width, height / shape[1]), max(height, width * shape[0])]) / 2
    (west, south), (east, north) = (low + high) / 2 - half, (low + high) / 2 + half
    return west, south, east, north


def _read(inputs: Inputs, role: str, *columns: str) -> pd.DataFrame:
    table = inputs.deliveries[role].table if role in inputs.deliveries else pd.DataFrame()
    return pd.DataFrame(table).reindex(columns=columns)


def _select_inside(table: pd.DataFrame, bounds: Bounds) -> pd.DataFrame:
    return table[table["east"].between(bounds[0], bounds[2]) & table["north"].between(bounds[1], bounds[3])]


def _outline_built_up(residents: pd.DataFrame, bounds: Bounds, cell_m: float) -> np.ndarray:
    residents = _select_inside(residents, bounds)
    cell_m = max(cell_m, residents["cell_size_m"].to_numpy(float).max(initial=0))
    persons = residents.groupby([residents["east"] // cell_m, residents["north"] // cell_m])["persons"].sum()
    cells = persons[persons >= BUILT_UP_PER_KM2 * (cell_m / 1000) ** 2].reset_index()
    west, south = cells["east"].to_numpy(float) * cell_m, cells["north"].to_numpy(float) * cell_m
    return shapely.get_parts(shapely.disjoint_subset_union_all(shapely.box(west, south, west + cell_m, south + cell_m)))


def _list_places(inputs: Inputs, own: pd.DataFrame, bounds: Bounds) -> pd.DataFrame:
    """List the stations by their passengers, then the backdrop's names, then the operating points."""
    stations = _read(inputs, "stations", "name", "east", "north", "boardings_per_day")
    shapes = own["geometry"].to_numpy(object)
    centres = shapely.bounds(shapely.point_on_surface(shapes)).reshape(-1, 4)
    named = own[["name"]].assign(east=centres[:, 0], north=centres[:, 1]).iloc[np.argsort(-shapely.area(shapes))]
    stations = stations.sort_values("boardings_per_day", ascending=False).assign(is_station=True)
    others = pd.concat([named, _read(inputs, "rail_points", "name", "east", "north")]).assign(is_station=False)
    places = pd.concat([stations[others.columns], others], ignore_index=True).dropna()
    return _select_inside(places[places["name"] != ""], bounds).drop_duplicates("name")
