"""The open models of fireball and jet fire, which stand in where no lethality table is supplied."""

import math

import numpy as np

from rescreen.pipeline.method.profiles import Profile
from rescreen.risk.parameters import Parameters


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
