"""Where a spill goes, and the damage that it does to surface water and groundwater."""

from itertools import product

import numpy as np

from rescreen.messages import join, msg
from rescreen.risk.cases import Arrays
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.risk.scenarios import Scenarios
from rescreen.risk.water.inputs import CHOICES, has_run_off, is_choice, sum_well_yield

LIQUIDS = ("petrol", "epichlorohydrin")
PACES = (msg("sudden"), msg("continuous"))
BRANCHES = (msg("off the road"), msg("retained"), msg("not retained"))
MINUTES_A_DAY = 1440


class Spills:
    """The method's tables. Scenarios are worked out as sizes × paces × branches × elements.

    Beside the water inputs it reads `off_share`, and `LIQUID_releases` a year and 100 m.
    """

    def __init__(self, parameters: Parameters, mass_factor: float = 1.0) -> None:
        self._parameters, spills = parameters, parameters.table("water.releases")
        spills["mass_t"] *= mass_factor
        self._spills = {
            liquid: {name: one.to_numpy() for name, one in spills[spills["substance"] == liquid].items()}
            for liquid in LIQUIDS
        }
        retention = parameters.look_up("water.retention", basin=CHOICES["basin"], fitted=("no", "yes"))
        self._retention = retention[list(CHOICES["response_time"])].to_numpy(float)
        near = CHOICES["water_distance"][:-1]
        run_off = parameters.look_up("water.run_off", water_distance=near, slope=CHOICES["slope"])
        self._run_off = {
            liquid: np.array([[run_off[f"{size}_{pace}"] / 100 for pace in PACES] for size in one["size"]])
            for liquid, one in self._spills.items()
        }

    def find_scenarios(self, inputs: Arrays, harm: Harm) -> dict[str, Scenarios]:
        """Return the scenarios of each liquid that does this harm. Their extents are severity indices."""
        return {
            liquid: Scenarios(
                self.follow_spills(inputs, liquid, harm)[f"{harm}_index"], *self.split_frequency(inputs, liquid)
            )
            for liquid in (LIQUIDS if harm is Harm.SURFACE_WATER else LIQUIDS[:1])
        }

    def name_scenarios(self, liquid: str) -> list[str]:
        return [join(parts, "; ") for parts in product(map(msg, self._spills[liquid]["size"]), PACES, BRANCHES)]

    def split_frequency(self, inputs: Arrays, liquid: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the frequency of each scenario, and of all together."""
        off, releases = inputs["off_share"], inputs[f"{liquid}_releases"]
        fitted = np.where(is_choice(inputs, "basin", "slow"), inputs["storm_overflow"], inputs["valve"])
        retained = self._retention[2 * inputs["basin"] + fitted, inputs["response_time"]]
        retained *= is_choice(inputs, "drainage", "outfall")
        sudden = self._parameters["water.sudden_share"]
        kinds = np.outer(self._spills[liquid]["probability"], [sudden, 1 - sudden]).ravel()
        branches = releases * np.array([off, (1 - off) * retained, (1 - off) * (1 - retained)])
        return _flatten(np.multiply.outer(kinds, branches)), releases

    def follow_spills(self, inputs: Arrays, liquid: str, harm: Harm) -> Arrays:
        """Return volumes, this harm's damage and its index, each as scenarios × elements."""
        spills, parameters = self._spills[liquid], self._parameters
        volume = _by_size(spills["mass_t"] / spills["density_t_m3"])
        water, soil = self._split_volume(inputs, liquid, volume)
        mass = water * _by_size(spills["density_t_m3"])
        found = {"into_surface_water_m3": water, "into_soil_m3": soil}
        found["held_in_drainage_m3"] = volume - water - soil
        if harm is Harm.GROUNDWATER:
            found |= self._seep(inputs, soil, _by_size(spills["pool_m2"]))
        elif liquid == "petrol":
            area = np.fmin(mass / parameters["water.slick_t_per_km2"], inputs["max_area"])
            index = _rate_damage(area, parameters["water.area_slope"], parameters["water.severe_index"])
            found |= {"polluted_area_km2": area, "surface_water_index": index}
        else:
            found["surface_water_index"] = _rate_damage(
                mass, parameters["water.mass_slope"], parameters["water.severe_index"]
            )
        return {name: _flatten(values) for name, values in found.items()}

    def _split_volume(self, inputs: Arrays, liquid: str, volume: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return what reaches surface water and what seeps into the soil."""
        runs_off = has_run_off(inputs)
        row = np.where(runs_off, inputs["water_distance"] * len(CHOICES["slope"]) + inputs["slope"], 0)
        share = (self._run_off[liquid].take(row, axis=2) * runs_off)[:, :, None]
        branch = np.array(BRANCHES)[:, None]
        on_ground = (branch == "off the road") | is_choice(inputs, "drainage", "shoulder")
        in_outfall = (branch == "not retained") & is_choice(inputs, "drainage", "outfall")
        water = np.where(on_ground, share * volume, in_outfall * self._pass_basin(inputs, liquid, volume))
        return water, on_ground * ((1 - share) * volume)

    def _pass_basin(self, inputs: Arrays, liquid: str, volume: np.ndarray) -> np.ndarray:
        if liquid == "petrol":  # it floats and is skimmed off, where the other one dissolves
            fast = np.maximum(0, volume - inputs["oil_volume"])
        else:
            fast = volume**2 / (volume + inputs["basin_volume"])
        slow = volume * _by_size(self._spills[liquid]["slow_basin_share"])
        other = np.where(is_choice(inputs, "basin", "slow"), slow, volume)
        return np.where(is_choice(inputs, "basin", "fast"), fast, other)

    def _seep(self, inputs: Arrays, soil: np.ndarray, pool_m2: np.ndarray) -> Arrays:
        parameters = self._parameters
        held = np.minimum(soil, pool_m2 * inputs["groundwater_depth"] * parameters["water.soil_retention"])
        reaching = soil - held
        months = parameters["water.outage_months"] * reaching ** parameters["water.outage_exponent"]
        months = np.minimum(months, parameters["water.longest_outage_months"])
        months *= ~is_choice(inputs, "drainage", "infiltration")
        outage = months * (sum_well_yield(inputs) * MINUTES_A_DAY / parameters["water.daily_use_l"])
        index = _rate_damage(outage / parameters["water.harmless_outage"], parameters["water.outage_slope"])
        return {
            "held_in_unsaturated_zone_m3": held,
            "into_groundwater_m3": reaching,
            "outage_months": months,
            "outage_person_months": outage,
            "groundwater_index": index,
        }


def _rate_damage(damage: np.ndarray, slope: float, at_one: float = 0.0) -> np.ndarray:
    """Return the severity index, which is never negative."""
    return np.maximum(0, at_one + slope * np.log10(np.maximum(damage, np.finfo(float).tiny)))


def _by_size(values: np.ndarray) -> np.ndarray:
    return values.astype(float)[:, None, None, None]


def _flatten(values: np.ndarray) -> np.ndarray:
    return values.reshape(np.prod(values.shape[:-1]), values.shape[-1])
