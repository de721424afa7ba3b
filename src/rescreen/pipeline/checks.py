"""What cannot be true of a pipe or a special object, wherever it comes from."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding, Severity
from rescreen.pipeline.method.rates import compute_design_factor
from rescreen.pipeline.method.rules import SMALLEST_DIAMETER_MM
from rescreen.sources.tidy import Tidy, find_fault

LARGEST_AREA_KM2 = 5


class Fault(NamedTuple):
    where: pd.Series | np.ndarray
    column: str
    check: str
    message: str
    remedy: str
    severity: Severity = "blocking"


def list_impossible(pipes: pd.DataFrame) -> list[Fault]:
    diameter, pressure, wall = pipes["diameter_mm"], pipes["pressure_bar"], pipes["wall_mm"]
    is_inches = diameter.between(0, SMALLEST_DIAMETER_MM, "neither")
    is_sized, is_pressed = diameter.between(SMALLEST_DIAMETER_MM, 2000), pressure.between(0, 250, "right")
    is_walled = (wall >= 1.5) & (wall < diameter / 2)
    return [
        Fault(
            is_inches,
            "diameter_mm",
            "diameter_unit",
            "This diameter looks like inches.",
            "Write millimetres, or name the column 'diameter_inch'.",
        ),
        Fault(
            ~is_inches & ~is_sized,
            "diameter_mm",
            "diameter",
            "The diameter is missing or impossible.",
            "Give the outside diameter in mm.",
        ),
        Fault(
            ~is_pressed,
            "pressure_bar",
            "pressure",
            "This pressure is impossible.",
            "Give the licensed pressure in bar, above 0 and up to 250.",
        ),
        Fault(
            is_sized & ~is_walled,
            "wall_mm",
            "wall",
            "This wall is impossible.",
            "Give it in mm, not inches: at least 1.5, and under half the diameter.",
        ),
        Fault(
            is_sized & is_pressed & is_walled & (compute_design_factor(pipes) > 1),
            "pressure_bar",
            "overstressed",
            "At this pressure the wall would yield.",
            "Check pressure (bar), wall (mm) and yield strength (N/mm²).",
        ),
    ]


def check_pipes(pipes: pd.DataFrame, headers: Mapping[str, str]) -> list[Finding]:
    compared = "The method was not made for this; check the value and its unit."
    doubts = [
        Fault(
            ~pipes["diameter_mm"].between(100, 1250),
            "diameter_mm",
            "unusual_diameter",
            "The diameter is outside 100 to 1250 mm.",
            compared,
        ),
        Fault(
            ~pipes["pressure_bar"].between(5, 85),
            "pressure_bar",
            "unusual_pressure",
            "The pressure is outside 5 to 85 bar.",
            compared,
        ),
        Fault(
            pipes["design_factor"] < compute_design_factor(pipes) - 0.05,
            "design_factor",
            "design_factor",
            "The design factor is less than pressure, wall and steel give.",
            "It is used as stated. Leave it empty to have it calculated.",
        ),
    ]
    warnings = [one._replace(severity="warning") for one in doubts]
    return _report(Tidy(pipes, headers), list_impossible(pipes)) or _report(Tidy(pipes, headers), warnings)


def locate_objects(objects: pd.DataFrame) -> np.ndarray:
    """Return each object's geometry, or else the point of its coordinates."""
    shapes, xy = objects["geometry"].to_numpy(), objects[["east", "north"]].to_numpy(float)
    is_point = shapely.is_missing(shapes) & np.isfinite(xy).all(axis=1)
    return np.where(is_point, shapely.points(np.nan_to_num(xy)), shapes)


def check_objects(objects: pd.DataFrame, headers: Mapping[str, str]) -> list[Finding]:
    shapes = locate_objects(objects)
    is_placed, area_km2 = shapely.is_geometry(shapes) & ~shapely.is_empty(shapes), shapely.area(shapes) / 1e6
    keys = pd.DataFrame(objects[["name", "kind", "persons"]]).assign(shape=shapely.to_wkb(shapes))
    faults = [
        Fault(
            ~is_placed,
            "geometry",
            "no_place",
            "The object has no place.",
            "Give it a point, an area, or east and north.",
        ),
        Fault(
            shapely.get_dimensions(shapes) == 1,
            "geometry",
            "shape",
            "The object is a line.",
            "Draw it as a point or an area.",
        ),
        Fault(
            is_placed & ~shapely.is_valid(shapes),
            "geometry",
            "shape",
            "The outline crosses itself.",
            "Repair the geometry.",
        ),
        Fault(
            area_km2 > LARGEST_AREA_KM2,
            "geometry",
            "shape",
            f"The area is over {LARGEST_AREA_KM2} km².",
            "Draw only where the people are.",
        ),
        Fault(
            is_placed & keys.duplicated(keep=False),
            "name",
            "duplicate",
            "The same object stands twice, and counts twice.",
            "Remove one.",
            "warning",
        ),
        Fault(
            (objects["kind"] != "gathering") & objects["hours_per_year"].notna(),
            "hours_per_year",
            "hours_unused",
            "Hours count only for a gathering.",
            "Empty the cell, or change the kind.",
            "warning",
        ),
    ]
    return _report(Tidy(objects, headers), faults)


def _report(tidy: Tidy, faults: list[Fault]) -> list[Finding]:
    return [finding for fault in faults for finding in find_fault(tidy, *fault)]
