"""Where a spill goes, and the damage that it does to surface water and groundwater."""

from itertools import product

import numpy as np

from rescreen.risk.parameters import Parameters
from rescreen.road.method.inputs import CHOICES, WELL_YIELDS, Arrays, is_choice
from rescreen.road.method.releases import Releases, Scenarios

LIQUIDS = ("petrol", "epichlorohydrin")
PACES = ("sudden", "continuous")
BRANCHES = ("off the road", "retained", "not retained")
MINUTES_A_DAY = 1440


class Water:
    """The method's tables. Scenarios are worked out as sizes × paces × branches × elements."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters, self._releases = parameters, Releases(parameters)
        spills = parameters.table("water.releases")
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

    def find_scenarios(self, inputs: Arrays) -> dict[str, Scenarios]:
        """Return the scenarios of each curve but the pooled one. Their extents are severity indices."""
        petrol, solvent = (self.follow_spills(inputs, liquid) for liquid in LIQUIDS)
        petrol_frequency, solvent_frequency = (self.split_frequency(inputs, liquid) for liquid in LIQUIDS)
        return {
            "surface_water_petrol": Scenarios(petrol["surface_water_index"], *petrol_frequency),
            "surface_water_epichlorohydrin": Scenarios(solvent["surface_water_index"], *solvent_frequency),
            "groundwater_petrol": Scenarios(petrol["groundwater_index"], *petrol_frequency),
        }

    def name_scenarios(self, liquid: str) -> list[str]:
        return ["; ".join(parts) for parts in product(self._spills[liquid]["size"], PACES, BRANCHES)]

    def split_frequency(self, inputs: Arrays, liquid: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the frequency of each scenario, and of all together."""
        off = self._releases.off_road[inputs["restraint"]]
        fitted = np.where(is_choice(inputs, "basin", "slow"), inputs["storm_overflow"], inputs["valve"])
        retained = self._retention[2 * inputs["basin"] + fitted, inputs["response_time"]]
        retained *= is_choice(inputs, "drainage", "outfall")
        sudden = self._parameters["water.sudden_share"]
        kinds = np.outer(self._spills[liquid]["probability"], [sudden, 1 - sudden]).ravel()
        releases = self._releases.find_frequency(inputs, liquid)
        branches = releases * np.array([off, (1 - off) * retained, (1 - off) * (1 - retained)])
        return _flatten(np.multiply.outer(kinds, branches)), releases

    def follow_spills(self, inputs: Arrays, liquid: str) -> Arrays:
        """Return volumes, damage and indices, each as scenarios × elements."""
        spills, parameters = self._spills[liquid], self._parameters
        volume = _spread(spills["mass_t"] / spills["density_t_m3"])
        water, soil = self._split_volume(inputs, liquid, volume)
        mass = water * _spread(spills["density_t_m3"])
        found = {"into_surface_water_m3": water, "into_soil_m3": soil}
        found["held_in_drainage_m3"] = volume - water - soil
        if liquid == "petrol":
            area = np.fmin(mass / parameters["water.slick_t_per_km2"], inputs["max_area"])
            index = _rate_damage(area, parameters["water.area_slope"], parameters["water.severe_index"])
            found |= {"polluted_area_km2": area, **self._seep(inputs, soil, _spread(spills["pool_m2"]))}
        else:
            index = _rate_damage(mass, parameters["water.mass_slope"], parameters["water.severe_index"])
        return {name: _flatten(values) for name, values in (found | {"surface_water_index": index}).items()}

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
        slow = volume * _spread(self._spills[liquid]["slow_basin_share"])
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


def has_run_off(inputs: Arrays) -> np.ndarray:
    return is_choice(inputs, "terrain", "falling") & ~is_choice(inputs, "water_distance", ">200")


def sum_well_yield(inputs: Arrays) -> np.ndarray:
    """Return the yield in l/min of the wells that a spill can reach."""
    bands = [np.fmax(inputs[name], 0) * (band <= inputs["flow_direction"]) for band, name in enumerate(WELL_YIELDS)]
    return sum(bands) * is_choice(inputs, "wells", "yes")


def _rate_damage(damage: np.ndarray, slope: float, at_one: float = 0.0) -> np.ndarray:
    """Return the severity index, which is never negative."""
    return np.maximum(0, at_one + slope * np.log10(np.maximum(damage, np.finfo(float).tiny)))


def _spread(by_size: np.ndarray) -> np.ndarray:
    return by_size.astype(float)[:, None, None, None]


def _flatten(values: np.ndarray) -> np.ndarray:
    return values.reshape(np.prod(values.shape[:-1]), values.shape[-1])
