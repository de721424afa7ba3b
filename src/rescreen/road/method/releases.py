"""How often a substance is released on a road, and the renewal of the rates behind that."""

import numpy as np
import pandas as pd

from rescreen.risk.parameters import Parameters
from rescreen.road.method.inputs import CHOICES, Arrays

STATES = {"petrol": "liquid", "propane": "gas", "chlorine": "gas", "epichlorohydrin": "liquid"}
DAYS = 365
UNITS_PER_KM = 10  # frequencies are per 100 m


class Releases:
    """The release frequency of each substance, and the probability of a spill off the road."""

    def __init__(self, parameters: Parameters) -> None:
        rates = parameters.look_up("road.release_rates", road_type=CHOICES["road_type"])
        self._rates = {substance: rates[state].to_numpy(float) for substance, state in STATES.items()}
        off_road = parameters.look_up("road.off_road", restraint=CHOICES["restraint"])
        self.off_road = off_road["probability"].to_numpy(float)

    def find_frequency(self, inputs: Arrays, substance: str) -> np.ndarray:
        rate = self._rates[substance][inputs["road_type"]] * inputs["rate_factor"] * inputs["accident_factor"]
        transports = DAYS * inputs["aadt"] * inputs["heavy_share"] * inputs["dangerous_share"]
        return rate * transports * inputs[f"{substance}_share"]


def add_spill_frequencies(inputs: Arrays, parameters: Parameters) -> Arrays:
    """Add what the water method needs to know of the road and its traffic."""
    releases = Releases(parameters)
    liquids = {f"{one}_releases": releases.find_frequency(inputs, one) for one in STATES if STATES[one] == "liquid"}
    return inputs | liquids | {"off_share": releases.off_road[inputs["restraint"]]}


def derive_release_rates(accidents: pd.DataFrame, vehicle_km: pd.Series, parameters: Parameters) -> pd.Series:
    """Return releases of liquids per vehicle-km, from accidents a year as damage classes × road types."""
    classes = parameters.look_up("road.damage_classes", damage_chf=list(accidents.index))
    releases = accidents.mul(classes["release_probability"].to_numpy(float), axis=0).sum()
    return parameters["road.loaded_share"] * releases / vehicle_km
