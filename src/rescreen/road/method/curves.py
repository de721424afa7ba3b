"""The eight curves of a batch of elements, how high they lie, and the exclusion criteria."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rescreen.risk.criteria import convert_index_to_deaths, rate_points
from rescreen.risk.curves import Points, merge_points
from rescreen.risk.effects import SUBSTANCES
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.risk.scenarios import INDEX_STEPS, Scenarios, pool_scenarios, round_scenarios
from rescreen.risk.water.inputs import has_run_off, sum_well_yield
from rescreen.road.method.inputs import Arrays, is_choice

PEOPLE_CURVES = (*(f"people_{substance}" for substance in SUBSTANCES), "people_all")
WATER_CURVES = ("surface_water_petrol", "surface_water_epichlorohydrin", "surface_water_all", "groundwater_petrol")
CURVES = (*PEOPLE_CURVES, *WATER_CURVES)
JUDGED = {Harm.PEOPLE: "people_all", Harm.SURFACE_WATER: "surface_water_all", Harm.GROUNDWATER: "groundwater_petrol"}
VERDICTS = ["not shown", "met", "unknown"]


def trace_curves(deaths: Mapping[str, Scenarios], spills: Mapping[str, Scenarios], inputs: Arrays) -> Points:
    """Return the corners of CURVES. `spills` is empty if no element has water inputs."""
    parts = [round_scenarios(one, 1) for one in deaths.values()]
    curves = [pool_scenarios([part], 1) for part in parts] + [pool_scenarios(parts, 1)]
    if spills:
        petrol, solvent, groundwater = (round_scenarios(one, INDEX_STEPS) for one in spills.values())
        curves += [pool_scenarios(one, INDEX_STEPS) for one in ([petrol], [solvent], [petrol, solvent], [groundwater])]
    return merge_points(curves, is_shown=[_find_assessed(name, inputs) for name in CURVES[: len(curves)]])


def rate_curves(points: Points, inputs: Arrays, parameters: Parameters) -> Arrays:
    """Return each element's largest ratio to the acceptability line and to the limit line, for each of JUDGED."""
    largest = {}
    for harm, curve in JUDGED.items():
        chosen = np.flatnonzero(points.curve == CURVES.index(curve))
        extent = points.extent.take(chosen)
        starts = np.append(0, np.flatnonzero(extent == 0) + 1)[:-1]  # every curve closes at 0
        deaths = convert_index_to_deaths(extent) if harm.is_water else extent
        ratio = rate_points(deaths, points.frequency.take(chosen), parameters)
        for name, values in (("exceedance", ratio), ("limit_ratio", ratio / find_limit_share(deaths, parameters))):
            column = largest[f"{name}_{harm}"] = np.full(points.size, np.nan)
            column[_find_assessed(curve, inputs)] = np.maximum.reduceat(values, starts)
    return largest


def _find_assessed(curve: str, inputs: Arrays) -> np.ndarray:
    return inputs["is_known" if curve in PEOPLE_CURVES else "has_water"]


def judge_exclusion(inputs: Arrays, parameters: Parameters) -> dict[str, pd.api.extensions.ExtensionArray]:
    """Return one of VERDICTS for people, surface water and groundwater."""
    is_quiet = inputs["aadt"] <= parameters["road.exclusion_aadt"]
    is_dry = ~has_run_off(inputs) & ~is_choice(inputs, "drainage", "outfall")
    is_met = {Harm.PEOPLE: False, Harm.SURFACE_WATER: is_dry, Harm.GROUNDWATER: sum_well_yield(inputs) == 0}
    codes = {harm: np.where(_find_assessed(JUDGED[harm], inputs), is_quiet | is_met[harm], -1) for harm in Harm}
    return {f"exclusion_{harm}": pd.array(VERDICTS, "str").take(codes[harm]) for harm in Harm}


def find_limit_share(deaths: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return the limit line as a share of the acceptability line: it falls away from it, then follows it."""
    start, bend = convert_index_to_deaths(np.array(parameters["road.limit_line_index"]))
    first, last = parameters["road.limit_line_share"]
    return first * (np.clip(deaths, start, bend) / start) ** (np.log(last / first) / np.log(bend / start))
