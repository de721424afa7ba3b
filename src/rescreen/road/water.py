"""Harm to water beside roads where a workspace has maps of it: between bounds, with a list of what to survey."""

import numpy as np
import pandas as pd

from rescreen.risk.criteria import convert_index_to_deaths, rate_table
from rescreen.risk.curves import join_frames
from rescreen.risk.harms import WATER_HARMS, Harm
from rescreen.risk.parameters import Parameters
from rescreen.risk.water.assessment import Transport, WaterAssessment
from rescreen.risk.water.gaps import find_gaps
from rescreen.risk.water.inputs import WELL_YIELDS, sum_well_yield
from rescreen.risk.water.spills import LIQUIDS
from rescreen.road.method.curves import JUDGED, VERDICTS, find_limit_share
from rescreen.road.method.inputs import encode_known
from rescreen.road.method.releases import add_spill_frequencies
from rescreen.screening.mode import Screened


def assess_water(elements: pd.DataFrame, parameters: Parameters) -> WaterAssessment:
    inputs = add_spill_frequencies(encode_known(elements, parameters), parameters)
    releases = {liquid: np.where(inputs["is_known"], inputs[f"{liquid}_releases"], np.nan) for liquid in LIQUIDS}
    return WaterAssessment(elements, Transport(releases, inputs["off_share"]), parameters)


def add_water(people: Screened, elements: pd.DataFrame, parameters: Parameters) -> Screened:
    """Add both harms to water to a screening of people alone."""
    water = assess_water(elements, parameters)
    bounds = water.find_bounds()
    curves = water.trace_curves(bounds)
    columns = {"to_survey": water.list_to_survey()}
    is_quiet = elements["aadt"].to_numpy(float) <= parameters["road.exclusion_aadt"]
    is_safe = {harm: _is_out_of_reach(elements, harm, parameters) for harm in WATER_HARMS}
    for harm, points in zip(WATER_HARMS, curves, strict=True):
        verdict = np.where(bounds[harm].is_assessed, is_quiet | is_safe[harm], -1)
        columns[f"exclusion_{harm}"] = pd.array(VERDICTS, "str").take(verdict)
        ratio = _find_limit_ratio(points[points["curve"] == JUDGED[harm]], len(elements), parameters)
        columns[f"limit_ratio_{harm}"] = np.where(bounds[harm].at_least == bounds[harm].at_most, ratio, np.nan)
    is_infiltrated = (elements["drainage"] == "infiltration") & bounds[Harm.GROUNDWATER].is_assessed
    results = people.results.assign(**columns, flag_infiltration=is_infiltrated & ~is_safe[Harm.GROUNDWATER])
    return Screened(results, join_frames(elements["element_id"], [people.curves, *curves]), {**people.bounds, **bounds})


def _is_out_of_reach(elements: pd.DataFrame, harm: Harm, parameters: Parameters) -> np.ndarray:
    """Say where no spill reaches the water or a well, whatever the missing inputs are."""
    gaps = find_gaps(elements, harm, parameters)
    if harm is Harm.SURFACE_WATER:
        may_run_off = gaps.allows("terrain", "falling") & gaps.allowed["water_distance"][:, :-1].any(axis=1)
        return ~may_run_off & ~gaps.allows("drainage", "outfall")
    widest = gaps.allowed["flow_direction"].cumsum(axis=1).argmax(axis=1)
    yields = {name: gaps.given[f"{name}_at_most"] for name in WELL_YIELDS}
    return sum_well_yield(yields | {"flow_direction": widest, "wells": np.ones_like(widest)}) == 0


def _find_limit_ratio(points: pd.DataFrame, count: int, parameters: Parameters) -> np.ndarray:
    shares, largest = (
        find_limit_share(convert_index_to_deaths(points["extent"].to_numpy()), parameters),
        np.zeros(count),
    )
    np.maximum.at(largest, points["element_id"].cat.codes.to_numpy(), rate_table(points, parameters) / shares)
    return largest
