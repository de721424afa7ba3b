"""The fires that a rupture of each pipe can cause, from the scenario and lethality tables."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rescreen.pipeline.method.fires import MODELS
from rescreen.pipeline.method.profiles import Lethality, Profile
from rescreen.pipeline.method.rules import refuse_uncovered
from rescreen.risk.parameters import Parameters

EXPOSURES = ("outdoors", "indoors")
DIAMETER_SLACK_MM = 1.0  # tables round diameters


@dataclass(frozen=True)
class Scenario:
    number: int  # its row in the table
    share: float
    outdoors: Lethality
    indoors: Lethality


def list_effects(scenario: Mapping[str, Any]) -> list[str]:
    return re.findall(r"[^\s,;+]+", scenario["effects"] or "")


def group_pipes(pipes: pd.DataFrame, parameters: Parameters) -> Iterator[tuple[np.ndarray, list[Scenario]]]:
    """Yield the positions of the elements of each size and pressure, with their scenarios."""
    for positions in pipes.groupby(["diameter_mm", "pressure_bar"], sort=False).indices.values():
        yield positions, build_scenarios(pipes.iloc[positions[0]], parameters)


def build_scenarios(pipe: pd.Series, parameters: Parameters) -> list[Scenario]:
    def combine(row: Mapping[str, Any], exposure: str) -> Lethality:
        return Lethality(tuple(find_profile(name, exposure, pipe, parameters) for name in list_effects(row)))

    return [
        Scenario(number, row["share"], combine(row, "outdoors"), combine(row, "indoors"))
        for number, row in enumerate(parameters["pipeline.scenarios"])
        if row["share"] > 0
    ]


def find_profile(effect: str, exposure: str, pipe: pd.Series, parameters: Parameters) -> Profile:
    """Take the smallest pipe of a supplied table that is at least this one, or else model the fire."""
    diameter_mm, pressure_bar = float(pipe["diameter_mm"]), float(pipe["pressure_bar"])
    if not parameters.is_supplied("pipeline.lethality"):
        return MODELS[effect](diameter_mm, pressure_bar, parameters)[exposure]
    fitting: dict[tuple[float, float], list[Mapping[str, Any]]] = {}
    for row in parameters["pipeline.lethality"]:
        is_enough = row["diameter_mm"] + DIAMETER_SLACK_MM >= diameter_mm and row["pressure_bar"] >= pressure_bar
        if is_enough and (row["effect"], row["exposure"]) == (effect, exposure):
            fitting.setdefault((row["diameter_mm"], row["pressure_bar"]), []).append(row)
    if not fitting:
        raise refuse_uncovered(pipe, "pipeline.lethality", f" of '{effect}' {exposure}")
    rows = fitting[min(fitting)]
    distances_m, lethalities = (tuple(float(row[name]) for row in rows) for name in ("distance_m", "lethality"))
    return Profile(distances_m, lethalities, rows[0]["interpolation"] == "step")


def measure_radii(pipes: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return how far each element's fires kill at all, kill indoors, and kill everyone outdoors."""
    radii = np.zeros((len(pipes), 3))
    for positions, scenarios in group_pipes(pipes, parameters):
        outdoors = [profile for one in scenarios for profile in one.outdoors.profiles]
        indoors_m = max(one.indoors.reach_m for one in scenarios)
        reach_m = max(indoors_m, *(profile.reach_m for profile in outdoors))
        radii[positions] = reach_m, indoors_m, max(profile.certain_m for profile in outdoors)
    return pd.DataFrame(radii, pipes.index, ["reach_m", "indoor_reach_m", "certain_death_m"])
