"""How often a pipe ruptures, and how often the gas then ignites."""

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.pipeline.method.rules import Row, look_up, refuse_uncovered
from rescreen.risk.parameters import Parameters


def compute_design_factor(pipes: pd.DataFrame) -> pd.Series:
    """Return hoop stress over yield strength, by Barlow's formula; 10 bar are 1 N/mm²."""
    hoop_stress = pipes["pressure_bar"] / 10 * pipes["diameter_mm"] / (2 * pipes["wall_mm"])
    return hoop_stress / pipes["yield_strength_mpa"]


def is_in_scope(pipes: pd.DataFrame) -> pd.Series:
    """Tell whether the Major Accidents Ordinance covers a pipe of natural gas, by its Annex 1.3."""
    bar = pipes["pressure_bar"]
    return (bar > 5) & (bar * pipes["diameter_mm"] / 10 > np.where(bar > 25, 1000, 500))


def find_rupture_rates(pipes: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Return each pipe's ruptures per km and year."""
    pipes = pipes.assign(
        design_factor=pipes["design_factor"].fillna(compute_design_factor(pipes)),
        hazard_zone=pipes["hazard_zone"] != "no",  # unknown is taken for yes
    )
    factors = [row for name in list_factor_tables(parameters) for row in parameters[name]]
    total = np.zeros(len(pipes))
    for cause, rows in _group(parameters["pipeline.base_rates"], "cause").items():
        rate = look_up(rows, "rate_per_km_year", pipes)
        _require_all(rate, pipes, "pipeline.base_rates", msg(" of the cause '{cause}'", cause=cause))
        for steps in _group([row for row in factors if row["cause"] == cause], "name").values():
            rate = rate * np.nan_to_num(look_up(steps, "factor", pipes), nan=1.0)
        total += rate
    return total * (parameters["pipeline.margin"] if _applies("pipeline.margin", parameters) else 1.0)


def find_ignition(pipes: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    probability = look_up(parameters["pipeline.ignition"], "probability", pipes)
    _require_all(probability, pipes, "pipeline.ignition")
    return probability


def find_fire_frequencies(pipes: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Return the fires a year on each element."""
    ruptures = find_rupture_rates(pipes, parameters) * pipes["length_m"].to_numpy() / 1000
    return ruptures * find_ignition(pipes, parameters)


def list_factor_tables(parameters: Parameters) -> list[str]:
    own = ["pipeline.factors"] if _applies("pipeline.factors", parameters) else []
    return ["pipeline.location_factors", *own]


def _applies(name: str, parameters: Parameters) -> bool:
    """Say whether a table applies: what goes with the shipped base rates must not be laid over official ones."""
    return parameters.is_supplied(name) or not parameters.is_supplied("pipeline.base_rates")


def _group(rows: list[Row], column: str) -> dict[str, list[Row]]:
    return {row[column]: [other for other in rows if other[column] == row[column]] for row in rows}


def _require_all(values: np.ndarray, pipes: pd.DataFrame, table: str, part: str = "") -> None:
    if np.isnan(values).any():
        raise refuse_uncovered(pipes.iloc[np.isnan(values).argmax()], table, part)
