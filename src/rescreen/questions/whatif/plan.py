"""A what-if, as its TOML file states it."""

from typing import Annotated, Any, Self

import shapely
from pydantic import BeforeValidator, Field, model_validator

from rescreen.config.section import Section
from rescreen.messages import msg
from rescreen.sources.table.geometry import read_wkt

WIDEST_KM = 20
Amount = Annotated[float, Field(ge=0, le=1e7, strict=True)]


def _read_area(area: Any) -> shapely.Geometry:
    try:
        shape = read_wkt(area) if isinstance(area, str) else shapely.box(*map(float, area))
    except (shapely.errors.GEOSException, NotImplementedError, TypeError, ValueError):
        shape = None
    if shape is None or not shape.is_valid or not shape.area:
        raise ValueError(msg("write [west, south, east, north], or a polygon as WKT, in the workspace's coordinates."))
    return shape


Area = Annotated[shapely.Geometry, BeforeValidator(_read_area)]


class NewPeople(Section, arbitrary_types_allowed=True):
    area: Area
    residents: Amount = 0
    jobs: Amount = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        """Refuse a lost digit, which would spread the people so thinly that they seem to do no harm."""
        west, south, east, north = self.area.bounds
        if (km := max(east - west, north - south) / 1000) > WIDEST_KM:
            raise ValueError(msg("the area is {km:,.0f} km across, over {most}. Check it.", km=km, most=WIDEST_KM))
        if not self.residents and not self.jobs:
            raise ValueError(msg("this adds nobody. Give residents or jobs."))
        return self


class Measure(Section, arbitrary_types_allowed=True):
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
