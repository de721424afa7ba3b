"""The fires that a rupture of each pipe can cause: from supplied tables, or else by open models."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.pipeline.method.profiles import Lethality, Profile
from rescreen.pipeline.method.rules import Row, refuse_uncovered
from rescreen.risk.parameters import Parameters

EXPOSURES = ("outdoors", "indoors")
DIAMETER_SLACK_MM = 1.0  # tables round diameters


@dataclass(frozen=True)
class Scenario:
    number: int  # its row in the table
    share: float
    outdoors: Lethality
    indoors: Lethality


def list_effects(scenario: Row) -> list[str]:
    return re.findall(r"[^\s,;+]+", scenario["effects"] or "")


def group_pipes(pipes: pd.DataFrame, parameters: Parameters) -> Iterator[tuple[np.ndarray, list[Scenario]]]:
    """Yield the positions of the elements of each size and pressure, with their scenarios."""
    for positions in pipes.groupby(["diameter_mm", "pressure_bar"], sort=False).indices.values():
        yield positions, build_scenarios(pipes.iloc[positions[0]], parameters)


def build_scenarios(pipe: pd.Series, parameters: Parameters) -> list[Scenario]:
    def combine(row: Row, exposure: str) -> Lethality:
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
    fitting: dict[tuple[float, float], list[Row]] = {}
    for row in parameters["pipeline.lethality"]:
        is_enough = row["diameter_mm"] + DIAMETER_SLACK_MM >= diameter_mm and row["pressure_bar"] >= pressure_bar
        if is_enough and (row["effect"], row["exposure"]) == (effect, exposure):
            fitting.setdefault((row["diameter_mm"], row["pressure_bar"]), []).append(row)
    if not fitting:
        raise refuse_uncovered(
            pipe, "pipeline.lethality", msg(" of '{effect}' {exposure}", effect=effect, exposure=exposure)
        )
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


def model_fireball(diameter_mm: float, pressure_bar: float, parameters: Parameters) -> dict[str, Profile]:
    """Model a sphere on the ground that burns what escapes while it lasts."""
    outflow = parameters["pipeline.outflow_factor"] * diameter_mm**2 * pressure_bar
    duration_factor = parameters["pipeline.fireball_duration_factor"]
    cube_root_of_mass = math.sqrt(duration_factor * parameters["pipeline.fireball_outflow_share"] * outflow)
    radius_m = parameters["pipeline.fireball_radius_factor"] * cube_root_of_mass
    flux = parameters["pipeline.fireball_emissive_power"] * parameters["pipeline.transmissivity"]
    lethal = _find_lethal_fluxes(duration_factor * cube_root_of_mass, parameters)
    return _build_profiles(radius_m * np.sqrt(np.maximum(1, flux / lethal - 1)), radius_m, parameters)


def model_jet_fire(diameter_mm: float, pressure_bar: float, parameters: Parameters) -> dict[str, Profile]:
    """Model a flame whose flux falls with the square of distance."""
    radius_m = parameters["pipeline.jet_radius_factor"] * diameter_mm * math.sqrt(pressure_bar)
    flux = parameters["pipeline.jet_reference_flux"]
    lethal = _find_lethal_fluxes(parameters["pipeline.jet_exposure"], parameters)
    indoors_m = radius_m * math.sqrt(flux / parameters["pipeline.indoor_flux"])
    return _build_profiles(radius_m * np.sqrt(flux / lethal), indoors_m, parameters)


MODELS = {"fireball": model_fireball, "jet_fire": model_jet_fire}


def _find_lethal_fluxes(seconds: float, parameters: Parameters) -> np.ndarray:
    probits = np.array([row["probit"] for row in parameters["pipeline.outdoor_profile"]])
    doses = np.exp((probits - parameters["pipeline.probit_intercept"]) / parameters["pipeline.probit_slope"])
    return (doses / seconds) ** (1 / parameters["pipeline.dose_exponent"])


def _build_profiles(outdoors_m: np.ndarray, indoors_m: float, parameters: Parameters) -> dict[str, Profile]:
    lethalities = tuple(row["lethality"] for row in parameters["pipeline.outdoor_profile"])
    return {
        "outdoors": Profile(tuple(outdoors_m.tolist()), lethalities),
        "indoors": Profile((indoors_m,), (1.0,), is_step=True),
    }
