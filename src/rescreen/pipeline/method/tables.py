"""Checks of the tables that users can supply in place of the open replacement."""

import math
from collections.abc import Collection, Iterator

from rescreen.errors import UsageError, suggest
from rescreen.messages import join, msg
from rescreen.pipeline.method.rates import list_factor_tables
from rescreen.pipeline.method.rules import SMALLEST_DIAMETER_MM, Row, parse_condition, refuse_at
from rescreen.pipeline.method.scenarios import EXPOSURES, MODELS, list_effects
from rescreen.risk.parameters import Parameters

# While one of these is the shipped one, results are indicative.
REPLACEMENT = ("pipeline.base_rates", "pipeline.ignition", "pipeline.scenarios", "pipeline.lethality")


def is_official(parameters: Parameters) -> bool:
    return all(map(parameters.is_supplied, REPLACEMENT))


def check_tables(parameters: Parameters) -> None:
    """Refuse a table that cannot be meant as it stands, and name its row. Ranges are checked on reading."""
    for name in filter(parameters.is_supplied, REPLACEMENT):
        if not parameters[name]:
            raise UsageError("The table {name} has no rows. Fill it, or take it out of rescreen.toml.", name=name)
    for name in ("pipeline.base_rates", "pipeline.ignition", *list_factor_tables(parameters)):
        for place, row in _number_rows(name, parameters):
            _check_condition(_name_cell(place, "when"), row["when"])
    _check_outdoor_profile(parameters)
    _check_factors(parameters)
    _check_lethality(parameters)
    _check_scenarios(parameters)


def _check_factors(parameters: Parameters) -> None:
    causes = {str(row["cause"]) for row in parameters["pipeline.base_rates"]}
    for name in list_factor_tables(parameters):
        for place, row in _number_rows(name, parameters):
            if row["cause"] not in causes:
                message = msg("the factor acts on '{cause}', which pipeline.base_rates lacks.", cause=row["cause"])
                remedy = msg("Give the cause this name there, or supply {name} with your names.", name=name)
                raise refuse_at(place, join([message, remedy]))


def _check_outdoor_profile(parameters: Parameters) -> None:
    profile = parameters.table("pipeline.outdoor_profile")
    if (profile.diff() > 0).any(axis=None) or profile["lethality"].max() > 1:
        raise UsageError("pipeline.outdoor_profile: let probits and lethalities fall, the latter from at most 1.")


def _check_lethality(parameters: Parameters) -> None:
    last: dict[tuple[str, str, float, float], Row] = {}
    for place, row in _number_rows("pipeline.lethality", parameters):
        _require_choice(place, row["exposure"], "exposure", EXPOSURES)
        _require_choice(place, row["interpolation"], "interpolation", ("linear", "step"))
        if row["lethality"] > 1:
            raise refuse_at(_name_cell(place, "lethality"), msg("this is over 1. Write a share, not per cent."))
        _refuse_inches(_name_cell(place, "diameter_mm"), row["diameter_mm"])
        key = (row["effect"], row["exposure"], row["diameter_mm"], row["pressure_bar"])
        before, last[key] = last.get(key), row
        if before and (row["distance_m"] < before["distance_m"] or row["lethality"] > before["lethality"]):
            raise refuse_at(
                place, msg("distances must rise and lethality must not. Sort the rows of each effect and pipe.")
            )
        if before and row["interpolation"] != before["interpolation"]:
            raise refuse_at(place, msg("one effect and pipe mixes linear and step. Choose one."))


def _check_scenarios(parameters: Parameters) -> None:
    effects = {str(row["effect"]) for row in parameters["pipeline.lethality"]} or set(MODELS)
    for place, row in _number_rows("pipeline.scenarios", parameters):
        for effect in (list_effects(row) or [""]) if row["share"] else ():
            _require_choice(place, effect, "effects", effects)
    total = sum(row["share"] for row in parameters["pipeline.scenarios"])
    if not math.isclose(total, 1, abs_tol=1e-6):
        raise UsageError("The shares in pipeline.scenarios add up to {total:g}. Make them add up to 1.", total=total)


def _check_condition(place: str, text: str | None) -> None:
    for name, _, value in parse_condition(text, place):
        if name == "diameter_mm":
            _refuse_inches(place, value)


def _refuse_inches(place: str, diameter_mm: float) -> None:
    if 0 < diameter_mm < SMALLEST_DIAMETER_MM:
        raise refuse_at(place, msg("a diameter of {mm:g} looks like inches. Write it in mm.", mm=diameter_mm))


def _number_rows(name: str, parameters: Parameters) -> Iterator[tuple[str, Row]]:
    return ((msg("{name}, row {row}", name=name, row=at), row) for at, row in enumerate(parameters[name], start=2))


def _name_cell(place: str, column: str) -> str:
    return join([place, msg("column '{name}'", name=column)], ", ")


def _require_choice(place: str, value: str | None, column: str, choices: Collection[str]) -> None:
    if value not in choices:
        hint = suggest(str(value), sorted(choices), list_all=True)
        raise refuse_at(_name_cell(place, column), msg("'{value}' is not known.{hint}", value=value or "", hint=hint))
