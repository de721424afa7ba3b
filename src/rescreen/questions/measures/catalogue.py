"""The catalogue of measures: what each changes, where it applies, and what it costs."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from rescreen.config.section import Section
from rescreen.errors import UsageError, suggest
from rescreen.messages import msg
from rescreen.questions.changes import NewValues, check_value, list_changeable, name_place
from rescreen.risk.parameters import Parameters
from rescreen.screening.changes import Change

SHIPPED = Path(__file__).with_name("catalogue.toml")
MOST_FOR_A_MODE = 10  # every combination is screened
Cost = Annotated[float, Field(ge=0, le=1e12, strict=True)]
TITLES = {
    "speed_60": msg("60 km/h for freight trains"),
    "speed_40": msg("40 km/h for freight trains"),
    "fewer_switches": msg("fewer switches"),
    "no_switches": msg("no switches"),
    "slow_chlorine": msg("the speed of UN 1017 for all chlorine"),
    "less_chlorine": msg("half the chlorine"),
    "restraint_h2": msg("guard rails of class H2"),
    "concrete_wall": msg("concrete wall"),
    "noise_walls": msg("noise walls"),
    "side_access": msg("good side access"),
    "basin": msg("drainage through a filter basin"),
    "valve": msg("valve in the drainage"),
    "slabs": msg("protective slabs"),
    "more_cover": msg("2 m of cover"),
    "thicker_wall": msg("twice the wall thickness"),
    "lower_pressure": msg("30 % less pressure"),
    "weekly_patrols": msg("weekly patrols"),
}


class Between(Section):
    above: float = -1e99
    below: float = 1e99


class Entry(NewValues):
    name: str
    where: dict[str, list[bool | str] | Between] = {}
    investment_per_km: Cost = 0
    investment_per_site: Cost = 0
    yearly_per_km: Cost = 0
    yearly_per_site: Cost = 0
    lifetime_years: float | None = Field(None, gt=0, le=1000, strict=True)
    placeholder: bool = False

    @model_validator(mode="after")
    def _check_costs(self) -> Self:
        if not any(name.endswith(("_per_km", "_per_site")) for name in self.model_fields_set):
            raise ValueError(msg("this has no cost. Give one, such as investment_per_km, or yearly_per_km = 0."))
        if (self.investment_per_km or self.investment_per_site) and not self.lifetime_years:
            raise ValueError(msg("an investment needs its lifetime_years."))
        return self


class CatalogueFile(Section):
    replace: bool = False
    measure: list[Entry]


@dataclass(frozen=True)
class Measure:
    name: str
    title: str
    change: Change
    where: dict[str, list | Between]
    chf_per_km: float  # a year
    chf_per_site: float
    is_placeholder: bool

    def applies(self, elements: pd.DataFrame) -> np.ndarray:
        """Say where every condition holds or is not known."""
        applies = np.ones(len(elements), bool)
        for name, wanted in self.where.items():
            values = elements.reindex(columns=[name])[name]
            is_met = (
                values.isin(wanted)
                if isinstance(wanted, list)
                else values.between(wanted.above, wanted.below, "neither")
            )
            applies &= (is_met | values.isna()).to_numpy(bool)
        return applies

    def on(self, elements: pd.DataFrame, is_treated: np.ndarray) -> list[Change]:
        ids = tuple(elements["element_id"][is_treated])
        return [replace(self.change, element_ids=ids)] if ids else []

    def cost(self, km: float) -> float:
        return self.chf_per_km * km + self.chf_per_site * (km > 0)


def load_catalogue(file: Path | None, parameters: Parameters) -> list[Measure]:
    """Return the shipped measures, extended or replaced by a user's."""
    own, is_alone = _read(file, parameters) if file else ({}, False)
    measures = list((own if is_alone else _read(SHIPPED, parameters)[0] | own).values())
    for mode, count in pd.Series([one.change.mode for one in measures]).value_counts().items():
        if count > MOST_FOR_A_MODE:
            raise UsageError(
                "{file}: {mode} has {count} measures, but the combinations of at most {most} can be tried. "
                "Remove some, or leave out the shipped ones with replace = true.",
                file=file,
                mode=mode,
                count=count,
                most=MOST_FOR_A_MODE,
            )
    return measures


def _read(file: Path, parameters: Parameters) -> tuple[dict[tuple[str, str], Measure], bool]:
    catalogue, measures = CatalogueFile.from_file(file), {}
    for number, entry in enumerate(catalogue.measure, 1):
        with name_place(f"{file.name}, measure.{number}"):
            if (entry.mode, entry.name) in measures:
                raise UsageError("'{name}' occurs twice. Give each measure a name of its own.", name=entry.name)
            rate, years = parameters["measures.interest_rate"], entry.lifetime_years or 1
            annuity = rate / (1 - (1 + rate) ** -years) if rate else 1 / years
            measures[entry.mode, entry.name] = Measure(
                entry.name,
                TITLES[entry.name] if file == SHIPPED else entry.name,
                entry.make_change(),
                {name: _check_condition(entry.mode, name, wanted) for name, wanted in entry.where.items()},
                entry.investment_per_km * annuity + entry.yearly_per_km,
                entry.investment_per_site * annuity + entry.yearly_per_site,
                entry.placeholder,
            )
    return measures, catalogue.replace


def _check_condition(mode: str, name: str, wanted: list | Between) -> list | Between:
    fields = list_changeable(mode)
    if name not in fields:
        raise UsageError("`where` cannot ask for '{name}'.{hint}", name=name, hint=suggest(name, fields, list_all=True))
    if isinstance(wanted, Between) == (bool(fields[name].choices) or fields[name].kind == "yes_no"):
        raise UsageError("where.{name}: give a list for a choice, and `above` or `below` for a number.", name=name)
    return wanted if isinstance(wanted, Between) else [check_value(fields[name], value) for value in wanted]
