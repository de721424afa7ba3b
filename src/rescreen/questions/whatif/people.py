"""People who come to a site or leave it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from rescreen.errors import UsageError
from rescreen.screening.mode import Inputs, Surroundings
from rescreen.surroundings.people import estimate_new_jobs, find_jobs, gather_people

CELL_M = 10
MOST_CELLS = 10_000
PLACE = ["east", "north", "cell_size_m"]


@dataclass(frozen=True)
class Newcomers:
    """One group of people. Those who leave have negative `persons`, in the cells that they are taken from."""

    role: str  # residents, jobs or special_objects
    persons: float
    cells: pd.DataFrame
    jobs: pd.DataFrame | None = None  # those that residents bring where no source has jobs

    def scale(self, factor: float) -> "Newcomers":
        cells, jobs = (
            None if one is None else one.assign(persons=one["persons"] * factor) for one in (self.cells, self.jobs)
        )
        return Newcomers(self.role, self.persons * factor, cells, jobs)


def place_people(
    site: shapely.Geometry, role: str, persons: float, inputs: Inputs, kind: str, hours: float
) -> Newcomers:
    cells = _spread(site, persons) if persons > 0 else _withdraw(site, role, -persons, inputs)
    if role == "special_objects":
        cells = cells.assign(kind=kind, hours_per_year=hours)
    return Newcomers(role, persons, cells, estimate_new_jobs(cells, inputs) if role == "residents" else None)


def settle(people: Iterable[Newcomers], surroundings: Surroundings) -> Surroundings:
    """Lay people over those nearby. No coverage grows by them, so what was unknown stays unknown."""
    nearby: Mapping[str, pd.DataFrame] = surroundings.nearby
    for one in people:
        now = {**nearby, "jobs": find_jobs(replace(surroundings, nearby=nearby))}
        added = {one.role: one.cells} | ({"jobs": one.jobs} if one.jobs is not None and "jobs" in nearby else {})
        nearby = {**nearby, **{role: _add(now.get(role), cells) for role, cells in added.items()}}
    return replace(surroundings, nearby=nearby)


def _add(old: pd.DataFrame | None, new: pd.DataFrame) -> pd.DataFrame:
    both = pd.concat([old, new], ignore_index=True).fillna({"cell_size_m": 0})
    if (new["persons"] < 0).any():
        both = both.groupby(PLACE, as_index=False, sort=False)["persons"].sum().query("persons > 0")
    return both


def _spread(site: shapely.Geometry, persons: float) -> pd.DataFrame:
    """Share the persons among small squares, by how much of the site each holds."""
    west, south, east, north = site.bounds
    size = CELL_M * max(1.0, np.ceil(np.sqrt((east - west) * (north - south) / MOST_CELLS) / CELL_M))
    axes = np.arange(west // size, np.ceil(east / size)), np.arange(south // size, np.ceil(north / size))
    x, y = (axis.ravel() * size for axis in np.meshgrid(*axes))
    share = shapely.area(shapely.intersection(shapely.box(x, y, x + size, y + size), site)) / site.area
    cells = {"east": x + size / 2, "north": y + size / 2, "persons": persons * share, "cell_size_m": size}
    return pd.DataFrame(cells)[share > 0]


def _withdraw(site: shapely.Geometry, role: str, persons: float, inputs: Inputs) -> pd.DataFrame:
    """Take the persons from the buildings or cells that the site touches, in proportion."""
    corners = pd.DataFrame(np.reshape(site.bounds, (2, 2)), columns=["east", "north"])
    nearby = gather_people(corners, inputs, 1.0).nearby
    cells = nearby["residents"] if role == "residents" else find_jobs(Surroundings(nearby, inputs.parameters))
    east, north, size = cells[PLACE].to_numpy().T
    half = np.maximum(size / 2 - 0.01, 0.01)  # a cell that only shares an edge is not touched
    cells = cells[shapely.intersects(shapely.box(east - half, north - half, east + half, north + half), site)]
    if persons > (present := cells["persons"].sum()) + 0.5:
        raise UsageError(
            "{n:,.0f} {role} cannot leave: the data have only {present:,.0f} there.",
            n=persons,
            role=role,
            present=present,
        )
    return cells.assign(persons=-cells["persons"] * min(persons / max(present, 1e-9), 1))
