"""Checks of the tables that users can supply in place of the open replacement."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from rescreen.errors import UsageError, suggest
from rescreen.pipeline.method.fires import MODELS
from rescreen.pipeline.method.rates import list_factor_tables
from rescreen.pipeline.method.rules import SMALLEST_DIAMETER_MM, parse_condition
from rescreen.pipeline.method.scenarios import EXPOSURES, list_effects
from rescreen.risk.parameters import Parameters

# While one of these is the shipped one, results are indicative.
REPLACEMENT = ("pipeline.base_rates", "pipeline.ignition", "pipeline.scenarios", "pipeline.lethality")
Row = Mapping[str, Any]


def is_official(parameters: Parameters) -> bool:
    return all(map(parameters.is_supplied, REPLACEMENT))


def check_tables(parameters: Parameters) -> None:
    """Refuse a table that cannot be meant as it stands, and name its row. Ranges are checked on reading."""
    for name in filter(parameters.is_supplied, REPLACEMENT):
        if not parameters[name]:
            raise UsageError(f"The table {name} has no rows. Fill it, or take it out of rescreen.toml.")
    for name in ("pipeline.base_rates", "pipeline.ignition"):
        for place, row in _number_rows(name, parameters):
            _check_condition(f"{place}, column 'when'", row["when"])
    _check_outdoor_profile(parameters)
    _check_factors(parameters)
    _check_lethality(parameters)
    _check_scenarios(parameters)


def _check_factors(parameters: Parameters) -> None:
    causes = {str(row["cause"]) for row in parameters["pipeline.base_rates"]}
    for name in list_factor_tables(parameters):
        for place, row in _number_rows(name, parameters):
            _check_condition(f"{place}, column 'when'", row["when"])
            if row["cause"] not in causes:
                raise UsageError(
                    f"{place}: the factor acts on '{row['cause']}', which pipeline.base_rates lacks. "
                    f"Give the cause this name there, or supply {name} with your names."
                )


def _check_outdoor_profile(parameters: Parameters) -> None:
    profile = parameters.table("pipeline.outdoor_profile")
    if (profile.diff() > 0).any(axis=None) or profile["lethality"].max() > 1:
        raise UsageError("pipeline.outdoor_profile: let probits and lethalities fall, the latter from at most 1.")


def _check_lethality(parameters: Parameters) -> None:
    last: dict[tuple[Any, ...], Row] = {}
    for place, row in _number_rows("pipeline.lethality", parameters):
        _require_choice(place, row["exposure"], "exposure", EXPOSURES)
        _require_choice(place, row["interpolation"], "interpolation", ("linear", "step"))
        if row["lethality"] > 1:
            raise UsageError(f"{place}, column 'lethality': this is over 1. Write a share, not per cent.")
        _refuse_inches(f"{place}, column 'diameter_mm'", row["diameter_mm"])
        key = (row["effect"], row["exposure"], row["diameter_mm"], row["pressure_bar"])
        before, last[key] = last.get(key), row
        if before and (row["distance_m"] < before["distance_m"] or row["lethality"] > before["lethality"]):
            raise UsageError(
                f"{place}: distances must rise and lethality must not. Sort the rows of each effect and pipe."
            )
        if before and row["interpolation"] != before["interpolation"]:
            raise UsageError(f"{place}: one effect and pipe mixes linear and step. Choose one.")


def _check_scenarios(parameters: Parameters) -> None:
    effects = {str(row["effect"]) for row in parameters["pipeline.lethality"]} or set(MODELS)
    for place, row in _number_rows("pipeline.scenarios", parameters):
        for effect in (list_effects(row) or [""]) if row["share"] else ():
            _require_choice(place, effect, "effects", effects)
    total = sum(row["share"] for row in parameters["pipeline.scenarios"])
    if not math.isclose(total, 1, abs_tol=1e-6):
        raise UsageError(f"The shares in pipeline.scenarios add up to {total:g}. Make them add up to 1.")


def _check_condition(place: str, text: str | None) -> None:
    for name, _, value in parse_condition(text, place):
        if name == "diameter_mm":
            _refuse_inches(place, value)


def _refuse_inches(place: str, diameter_mm: float) -> None:
    if 0 < diameter_mm < SMALLEST_DIAMETER_MM:
        raise UsageError(f"{place}: a diameter of {diameter_mm:g} looks like inches. Write it in mm.")


def _number_rows(name: str, parameters: Parameters) -> Iterator[tuple[str, Row]]:
    return ((f"{name}, row {number}", row) for number, row in enumerate(parameters[name], start=2))


def _require_choice(place: str, value: Any, column: str, choices: Collection[str]) -> None:
    if value not in choices:
        hint = suggest(str(value), choices) or f" Choose from {', '.join(sorted(choices))}."
        raise UsageError(f"{place}, column '{column}': '{value or ''}' is not known.{hint}")
