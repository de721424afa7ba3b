"""Cutting a local stage's work into square tiles, and joining their results to the same bits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.modes import get_mode
from rescreen.screening.mode import Screened, Stage, Surroundings


@dataclass(frozen=True)
class Tile:
    """All that a stage needs for the elements at the positions `own`: they, and the halo round them."""

    stage: Stage
    mode_name: str
    elements: pd.DataFrame  # the index holds their positions in the whole network
    own: np.ndarray
    surroundings: Surroundings


def cut_tiles(
    stage: Stage, mode_name: str, elements: pd.DataFrame, surroundings: Surroundings, tile_m: float
) -> Iterator[Tile]:
    """Give each element to the tile that holds its midpoint. Rows keep their order, as sums depend on it."""
    halo_m = get_mode(mode_name).method.measure_halo(elements, surroundings.parameters)
    places = elements[["east", "north"]].to_numpy(float)
    network, nearby = _Finder(elements), {name: _Finder(rows) for name, rows in surroundings.nearby.items()}
    for own in pd.DataFrame(places // tile_m).groupby([0, 1]).indices.values():
        box = places[own].min(axis=0) - halo_m, places[own].max(axis=0) + halo_m
        near = {name: finder.select(*box).reset_index(drop=True) for name, finder in nearby.items()}
        yield Tile(stage, mode_name, network.select(*box), own, Surroundings(near, surroundings.parameters))


def run_tile(tile: Tile) -> Screened:
    """Return the tile's own results. Their index and the curves' `element_id` are network positions."""
    screened = tile.stage(tile.mode_name, tile.elements.reset_index(drop=True), tile.surroundings)
    results, curves = screened.results.set_axis(tile.elements.index).loc[tile.own], screened.curves
    if "element_id" in curves:
        ids = curves["element_id"].astype("category").cat
        found = pd.Index(tile.elements["element_id"]).get_indexer(ids.categories)
        position = tile.elements.index.to_numpy("int32")[found][ids.codes]
        curves = curves.assign(element_id=position)[np.isin(position, tile.own)]
    return Screened(results, curves)


def join_tiles(elements: pd.DataFrame, parts: Iterable[Screened]) -> Screened:
    parts = list(parts)
    results = pd.concat([part.results for part in parts]).sort_index().set_axis(elements.index)
    curves = pd.concat([part.curves for part in parts], ignore_index=True)
    del parts  # the curves are by far the largest table
    if "element_id" in curves:
        curves = curves.sort_values("element_id", kind="stable", ignore_index=True)
        curves["element_id"] = pd.Categorical.from_codes(curves["element_id"], elements["element_id"])
    return Screened(results, curves)


class _Finder:
    """Finds the rows in a box. A grid cell counts if any part of it is inside, however large it is."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self._rows = rows.reset_index(drop=True)
        self._margin_m = np.max(np.asarray(rows.get("cell_size_m", 0), float), initial=0) / 2
        self._order = np.argsort(rows["east"].to_numpy(float))
        self._east, self._north = (rows[axis].to_numpy(float)[self._order] for axis in ("east", "north"))

    def select(self, lowest: np.ndarray, highest: np.ndarray) -> pd.DataFrame:
        (west, south), (east, north) = lowest - self._margin_m, highest + self._margin_m
        band = slice(np.searchsorted(self._east, west), np.searchsorted(self._east, east, side="right"))
        is_inside = (self._north[band] >= south) & (self._north[band] <= north)
        return self._rows.iloc[np.sort(self._order[band][is_inside])]
