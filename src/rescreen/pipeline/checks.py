"""What cannot be true of a pipe or a special object, wherever it comes from."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding, Severity
from rescreen.messages import msg
from rescreen.pipeline.method.rates import compute_design_factor
from rescreen.pipeline.method.rules import SMALLEST_DIAMETER_MM
from rescreen.sources.tidy import Tidy, find_fault

LARGEST_AREA_KM2 = 5


class Fault(NamedTuple):
    """The rows with one kind of fault, in the order of `find_fault`'s arguments."""

    where: pd.Series | np.ndarray
    column: str
    check: str
    message: str
    remedy: str
    severity: Severity = "blocking"


def list_impossible(pipes: pd.DataFrame) -> Iterator[Fault]:
    diameter, pressure, wall = pipes["diameter_mm"], pipes["pressure_bar"], pipes["wall_mm"]
    is_inches = diameter.between(0, SMALLEST_DIAMETER_MM, "neither")
    is_sized, is_pressed = diameter.between(SMALLEST_DIAMETER_MM, 2000), pressure.between(0, 250, "right")
    is_walled = (wall >= 1.5) & (wall < diameter / 2)
    is_overstressed = is_sized & is_pressed & is_walled & (compute_design_factor(pipes) > 1)

    remedy = msg("Write millimetres, or name the column 'diameter_inch'.")
    yield Fault(is_inches, "diameter_mm", "diameter_unit", msg("This diameter looks like inches."), remedy)
    message, remedy = msg("The diameter is missing or impossible."), msg("Give the outside diameter in mm.")
    yield Fault(~is_inches & ~is_sized, "diameter_mm", "diameter", message, remedy)
    remedy = msg("Give the licensed pressure in bar, above 0 and up to 250.")
    yield Fault(~is_pressed, "pressure_bar", "pressure", msg("This pressure is impossible."), remedy)
    remedy = msg("Give it in mm, not inches: at least 1.5, and under half the diameter.")
    yield Fault(is_sized & ~is_walled, "wall_mm", "wall", msg("This wall is impossible."), remedy)
    remedy = msg("Check pressure (bar), wall (mm) and yield strength (N/mm²).")
    yield Fault(is_overstressed, "pressure_bar", "overstressed", msg("At this pressure the wall would yield."), remedy)


def _list_unusual(pipes: pd.DataFrame) -> Iterator[Fault]:
    remedy = msg("The method was not made for this; check the value and its unit.")
    is_odd, message = ~pipes["diameter_mm"].between(100, 1250), msg("The diameter is outside 100 to 1250 mm.")
    yield Fault(is_odd, "diameter_mm", "unusual_diameter", message, remedy, "warning")
    is_odd, message = ~pipes["pressure_bar"].between(5, 85), msg("The pressure is outside 5 to 85 bar.")
    yield Fault(is_odd, "pressure_bar", "unusual_pressure", message, remedy, "warning")
    is_low = pipes["design_factor"] < compute_design_factor(pipes) - 0.05
    message = msg("The design factor is less than pressure, wall and steel give.")
    remedy = msg("It is used as stated. Leave it empty to have it calculated.")
    yield Fault(is_low, "design_factor", "design_factor", message, remedy, "warning")


def check_pipes(pipes: pd.DataFrame, headers: Mapping[str, str]) -> list[Finding]:
    tidy = Tidy(pipes, headers)
    return _report(tidy, list_impossible(pipes)) or _report(tidy, _list_unusual(pipes))


def locate_objects(objects: pd.DataFrame) -> np.ndarray:
    """Return each object's geometry, or else the point of its coordinates."""
    shapes, xy = objects["geometry"].to_numpy(), objects[["east", "north"]].to_numpy(float)
    is_point = shapely.is_missing(shapes) & np.isfinite(xy).all(axis=1)
    return np.where(is_point, shapely.points(np.nan_to_num(xy)), shapes)


def check_objects(objects: pd.DataFrame, headers: Mapping[str, str]) -> list[Finding]:
    return _report(Tidy(objects, headers), _list_object_faults(objects))


def _list_object_faults(objects: pd.DataFrame) -> Iterator[Fault]:
    shapes = locate_objects(objects)
    is_placed, is_line = shapely.is_geometry(shapes) & ~shapely.is_empty(shapes), shapely.get_dimensions(shapes) == 1
    is_crossed, is_vast = is_placed & ~shapely.is_valid(shapes), shapely.area(shapes) / 1e6 > LARGEST_AREA_KM2
    keys = pd.DataFrame(objects[["name", "kind", "persons"]]).assign(shape=shapely.to_wkb(shapes))
    has_idle_hours = (objects["kind"] != "gathering") & objects["hours_per_year"].notna()

    remedy = msg("Give it a point, an area, or east and north.")
    yield Fault(~is_placed, "geometry", "no_place", msg("The object has no place."), remedy)
    yield Fault(is_line, "geometry", "shape", msg("The object is a line."), msg("Draw it as a point or an area."))
    yield Fault(is_crossed, "geometry", "shape", msg("The outline crosses itself."), msg("Repair the geometry."))
    message = msg("The area is over {km2} km².", km2=LARGEST_AREA_KM2)
    yield Fault(is_vast, "geometry", "shape", message, msg("Draw only where the people are."))
    message = msg("The same object stands twice, and counts twice.")
    yield Fault(is_placed & keys.duplicated(keep=False), "name", "duplicate", message, msg("Remove one."), "warning")
    message, remedy = msg("Hours count only for a gathering."), msg("Empty the cell, or change the kind.")
    yield Fault(has_idle_hours, "hours_per_year", "hours_unused", message, remedy, "warning")


def _report(tidy: Tidy, faults: Iterable[Fault]) -> list[Finding]:
    return [finding for fault in faults for finding in find_fault(tidy, *fault)]
