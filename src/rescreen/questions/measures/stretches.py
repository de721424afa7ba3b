"""The stretches for which measures are sought: those that a user names, or else the hot spots."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from rescreen.errors import UsageError
from rescreen.questions.changes import name_place, read_area
from rescreen.release.stored import StoredRelease
from rescreen.screening.changes import Change
from rescreen.screening.locate import find_stretch

Stretch = tuple[str, np.ndarray]  # a mode, and positions among its elements
TOGETHER_M = 50  # hot spots on lines side by side need one package


def choose_stretches(
    stored: StoredRelease, mode: str | None, place: str | None, area: str | None, ids: Sequence[str]
) -> list[Stretch]:
    if mode and mode not in stored.elements:
        raise UsageError("The release has no '{mode}'. It has {modes}.", mode=mode, modes=", ".join(stored.elements))
    if sum(map(bool, (place, area, ids))) > 1:
        raise UsageError("Give only one of --place, --area and --elements.")
    elements = {name: table for name, table in stored.elements.items() if mode in (None, name)}
    if place:
        return [find_stretch(elements, place)]
    if ids:
        found = [find_stretch(elements, name) for name in ids]
        modes = dict.fromkeys(name for name, _ in found)
        return [(name, np.unique(np.concatenate([at for own, at in found if own == name]))) for name in modes]
    if not area:
        spots = [(name, at) for name, table in elements.items() for at in _find_hot_spots(table)]
        return sorted(spots, key=lambda spot: -elements[spot[0]]["exceedance"].iloc[spot[1]].max())
    with name_place("--area"):
        is_box = area.count(",") == 3 and "(" not in area
        shape = read_area(area.split(",") if is_box else area, Path(), stored.manifest.recipe.crs)
    inside = {name: np.flatnonzero(Change(name, shape).select(table)) for name, table in elements.items()}
    if not any(map(len, inside.values())):
        raise UsageError("--area: no element lies there. Give it in {crs}.", crs=stored.manifest.recipe.crs)
    return [(name, at) for name, at in inside.items() if len(at)]


def _find_hot_spots(elements: pd.DataFrame) -> list[np.ndarray]:
    from scipy.sparse import coo_array, csgraph  # slow to load

    hot = np.flatnonzero(elements["colour"].isin(["orange", "red"]))
    lines = elements["geometry"].to_numpy()[hot]
    pairs = shapely.STRtree(lines).query(lines, "dwithin", TOGETHER_M)
    count, labels = csgraph.connected_components(
        coo_array((np.ones(pairs.shape[1]), pairs), (len(hot),) * 2), directed=False
    )
    return [hot[labels == label] for label in range(count)]
