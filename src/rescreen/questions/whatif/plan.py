"""A what-if, as its TOML file states it."""

from typing import Annotated, Any, Self

import shapely
from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from rescreen.config.section import Section
from rescreen.sources.table.geometry import read_wkt

WIDEST_M = 20_000
Amount = Annotated[float, Field(ge=0, le=1e7, strict=True)]


def _read_area(area: Any) -> shapely.Geometry:
    try:
        shape = read_wkt(area) if isinstance(area, str) else shapely.box(*map(float, area))
    except (shapely.errors.GEOSException, NotImplementedError, TypeError, ValueError):
        shape = None
    if shape is None or not shape.is_valid or not shape.area:
        raise ValueError("write [west, south, east, north], or a polygon as WKT, in the workspace's coordinates.")
    return shape


Area = Annotated[shapely.Geometry, BeforeValidator(_read_area)]


class NewPeople(Section):
    model_config = ConfigDict(arbitrary_types_allowed=True)

    area: Area
    residents: Amount = 0
    jobs: Amount = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        """A lost digit would spread the people so thinly that they seem to do no harm."""
        west, south, east, north = self.area.bounds
        if (width_m := max(east - west, north - south)) > WIDEST_M:
            raise ValueError(
                f"the area is {width_m / 1000:,.0f} km across, and may be {WIDEST_M / 1000:g}. Check its coordinates."
            )
        if not self.residents and not self.jobs:
            raise ValueError("this adds nobody. Give residents or jobs.")
        return self


class Measure(Section):
    model_config = ConfigDict(arbitrary_types_allowed=True)

    mode: str
    area: Area | None = None
    place: str | None = None
    elements: list[str] = []
    set: dict[str, bool | float | str] = {}
    scale: dict[str, Amount] = {}


class WhatIf(Section):
    name: str = ""
    people: list[NewPeople] = []
    change: list[Measure] = []
    parameters: dict[str, Any] = {}
