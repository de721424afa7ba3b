"""A what-if, as its TOML file states it, checked against a release."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
import shapely
from pydantic import Field, field_validator, model_validator

from rescreen.config.section import Section
from rescreen.errors import UsageError, suggest
from rescreen.messages import msg
from rescreen.modes import get_mode
from rescreen.pipeline.roles.special_objects import KINDS
from rescreen.questions.changes import Amount, NewValues, check_scaled, name_place, read_area
from rescreen.questions.whatif.people import Newcomers, place_people
from rescreen.release.stored import StoredRelease
from rescreen.risk.parameters import Parameters
from rescreen.risk.water.gaps import has_maps
from rescreen.screening.changes import Change
from rescreen.screening.locate import find_stretch
from rescreen.sources.overrides import override_parameters

WIDEST_KM = 20
Persons = Annotated[float, Field(ge=-1e7, le=1e7, strict=True)]  # those who leave are negative


class NewPeople(Section):
    area: Any
    residents: Persons = 0
    jobs: Persons = 0
    kind: str = ""  # of the persons
    persons: Amount = 0
    hours_per_year: float | None = Field(None, gt=0, le=8760, strict=True)

    @field_validator("kind")
    @classmethod
    def _check_kind(cls, kind: str) -> str:
        known = {word.lower(): name for name, words in KINDS.items() for word in (name, *words)}
        if kind.lower() not in known:
            raise ValueError(msg("unknown kind '{kind}'.{hint}", kind=kind, hint=suggest(kind, known, list_all=True)))
        return known[kind.lower()]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.kind) != bool(self.persons):
            raise ValueError(msg("give `kind` and `persons` together, as for a school of 300."))
        if not (self.residents or self.jobs or self.persons):
            raise ValueError(msg("this adds nobody. Give residents, jobs, or a kind with its persons."))
        if self.hours_per_year and self.kind != "gathering":
            raise ValueError(msg("only the kind 'gathering' has hours_per_year. The others keep regular hours."))
        return self


class StretchChange(NewValues):
    area: Any = None
    place: str | None = None
    elements: list[str] = []


class WhatIf(Section):
    name: str = ""
    people: list[NewPeople] = []
    change: list[StretchChange] = []
    parameters: dict[str, Any] = {}


@dataclass(frozen=True)
class Plan:
    name: str
    sites: list[shapely.Geometry]  # one for each table of people
    people: list[Newcomers]
    changes: list[Change]
    parameters: Parameters
    has_parameters: bool

    @property
    def causes(self) -> frozenset[str]:
        """Its parts, by the names that a comparison gives to causes."""
        others = {"measures": self.changes, "parameters": self.has_parameters}
        return frozenset([*(one.role for one in self.people), *(name for name in others if others[name])])


def read_plan(file: Path, stored: StoredRelease) -> Plan:
    whatif, crs = WhatIf.from_file(file), stored.manifest.recipe.crs
    parameters = override_parameters(stored.inputs.parameters, whatif.parameters, file.name, file.parent)
    sites, people, changes = [], [], []
    for number, one in enumerate(whatif.people, 1):
        with name_place(f"{file.name}, people.{number}.area"):
            sites.append(site := read_area(one.area, file.parent, crs))
            _check_site(site, stored.elements, parameters, crs)
        hours = one.hours_per_year or parameters["pipeline.gathering_hours"]
        with name_place(f"{file.name}, people.{number}"):
            counts = {"residents": one.residents, "jobs": one.jobs, "special_objects": one.persons}
            people += [place_people(site, role, n, stored.inputs, one.kind, hours) for role, n in counts.items() if n]
    for number, stated in enumerate(whatif.change, 1):
        with name_place(f"{file.name}, change.{number}"):
            area = None if stated.area is None else read_area(stated.area, file.parent, crs)
            changes.append(place_change(stated, area, stored.elements))
    return Plan(whatif.name or file.stem, sites, people, changes, parameters, bool(whatif.parameters))


def _check_site(site: shapely.Geometry, elements: Mapping[str, pd.DataFrame], parameters: Parameters, crs: str) -> None:
    """Refuse a lost digit, which would put the people where they seem to do no harm."""
    west, south, east, north = site.bounds
    if (km := max(east - west, north - south) / 1000) > WIDEST_KM:
        raise UsageError("the area is {km:,.0f} km across, over {most}. Check it.", km=km, most=WIDEST_KM)
    gaps = {name: measure_gaps(table, site).min() for name, table in elements.items()}
    if all(gap > get_mode(name).method.measure_halo(elements[name], parameters) for name, gap in gaps.items()):
        raise UsageError(
            "this lies {km:,.1f} km from the nearest element, beyond the reach of any accident. "
            "Give west, south, east and north in {crs}.",
            km=min(gaps.values()) / 1000,
            crs=crs,
        )


def place_change(stated: StretchChange, area: shapely.Geometry | None, released: Mapping[str, pd.DataFrame]) -> Change:
    if stated.mode not in released:
        raise UsageError("The release has no '{mode}'. It has {modes}.", mode=stated.mode, modes=", ".join(released))
    elements = released[stated.mode]
    change = replace(
        stated.make_change(has_maps(elements)), area=area, place=stated.place, element_ids=tuple(stated.elements)
    )
    change = _find_place(change, elements)
    stretch = elements[_select_stretch(change, elements)]
    for name in change.scale:
        if name not in stretch or stretch[name].isna().all():
            raise UsageError("{name} has no value on this stretch. Give it one with 'set'.", name=name)
    check_scaled(change, stretch)
    return change


def _find_place(change: Change, elements: pd.DataFrame) -> Change:
    """Turn kilometres, a station or a loosely spelt name into the elements that it stands for."""
    if change.place is None or (elements["place"] == change.place).any():
        return change
    ids = elements["element_id"].iloc[find_stretch({change.mode: elements}, change.place)[1]]
    if change.element_ids and (ids := ids[ids.isin(change.element_ids)]).empty:
        raise UsageError("None of these elements lies at '{place}'.", place=change.place)
    return replace(change, place=None, element_ids=tuple(ids))


def _select_stretch(change: Change, elements: pd.DataFrame) -> np.ndarray:
    for name in sorted(set(change.element_ids) - set(elements["element_id"]) if change.element_ids else ()):
        hint = suggest(name, elements["element_id"][:20_000])
        raise UsageError("The release has no {column} '{name}'.{hint}", column="element_id", name=name, hint=hint)
    if not (is_chosen := change.select(elements)).any():
        box = ", ".join(f"{value:.0f}" for value in elements.total_bounds)
        raise UsageError("no {mode} element lies there. Choose an area within [{box}].", mode=change.mode, box=box)
    return is_chosen


def measure_gaps(elements: pd.DataFrame, shape: shapely.Geometry) -> np.ndarray:
    """Return the distance from each midpoint to the shape's box, which is never more than to the shape."""
    places, corners = elements[["east", "north"]].to_numpy(float), np.reshape(shape.bounds, (2, 2))
    return np.hypot(*(places - places.clip(*corners)).T)
