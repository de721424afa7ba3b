"""A mode's finished results."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import geopandas as gpd
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.screening.mode import Basis, Column

OWN_PREFIX = "own:"  # of a user's further columns, until they are published under their own names
LEADING_COLUMNS = {
    "element_id": Column("Stable id of the element"),
    "place": Column("Name of its line or section"),
    "east": Column("Midpoint, east", "m"),
    "north": Column("Midpoint, north", "m"),
    "length_m": Column("Length", "m"),
    "colour": Column("green, yellow, orange, red or unknown"),
    "exceedance": Column("Largest ratio of the element's curves to the acceptability line"),
    "expected_deaths": Column("Expected deaths from accidents on this element", msg("per year")),
    "basis": Column("'indicative' if the method is an open replacement for the official one"),
    "estimated": Column("Attributes that are estimated or defaults, not measured"),
    "unknown_reason": Column("Why the element has no result"),
    "flags": Column("What else to know about the element"),
    "headroom_goods": Column("Factor by which accident frequency or goods may grow before the colour changes"),
    "headroom_people": Column("Factor by which the people beside it may grow before the colour changes"),
    "line_id": Column("Key of its line"),
    "start_m": Column("Start of the element along its line", "m"),
}


@dataclass(frozen=True)
class Supplement:
    """Columns and tables that describe screened elements of any mode, and enter no result."""

    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    columns: Mapping[str, Column] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True)
class Layer:
    mode: str
    elements: gpd.GeoDataFrame  # LEADING_COLUMNS, the mode's own, and geometry
    columns: Mapping[str, Column]
    curves: pd.DataFrame  # element_id, curve, extent, frequency
    links: pd.DataFrame  # element_id, role, file, row
    tables: Mapping[str, pd.DataFrame]
    hot_spots: gpd.GeoDataFrame  # rank, place, colour, exceedance, length_m, element_id (the worst), east, north
    zones: gpd.GeoDataFrame  # line_id, distance_m
    rates: Mapping[str, float]
    basis: Basis
    assumptions: tuple[str, ...]
    findings: tuple[Finding, ...]
