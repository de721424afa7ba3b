"""The local stages of the road mode: from an element's published inputs to its results."""

import numpy as np
import pandas as pd

from rescreen.errors import raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import join, list_some, msg
from rescreen.risk.bounds import Bounds
from rescreen.risk.curves import round_half_up
from rescreen.risk.harms import WATER_HARMS
from rescreen.risk.parameters import Parameters
from rescreen.risk.scenarios import INDEX_STEPS
from rescreen.risk.water.gaps import has_maps
from rescreen.risk.water.inputs import WATER_INPUTS, sum_well_yield
from rescreen.road.faults import AT_ODDS, encode_stated, list_faults, list_water_faults
from rescreen.road.method import screening
from rescreen.road.method.curves import PEOPLE_CURVES
from rescreen.road.method.inputs import DENSITIES, RING_EDGES_M, has_water, is_choice
from rescreen.road.water import add_water, assess_water
from rescreen.screening.mode import Basis, Screened, Surroundings
from rescreen.screening.tunnels import TUNNEL
from rescreen.surroundings.people import measure_densities

NO_TRAFFIC = msg("no traffic value")
OPEN_ROAD_ONLY = msg("tunnel: the method is for open road")  # the reason where road.tunnels_apart is off
UNIT_M = 100  # frequencies are per this length


def surround(elements: pd.DataFrame, surroundings: Surroundings) -> pd.DataFrame:
    """Count the people in rings, where no stretch states them."""
    counted = measure_densities(elements, surroundings, RING_EDGES_M[1:])
    return elements.reindex(columns=list(DENSITIES)).astype(float).fillna(counted)


def screen(elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
    elements = _settle_reasons(elements, surroundings.parameters)
    inputs = encode_stated(elements, surroundings.parameters)
    raise_if_blocking(
        Finding("road_inputs", "blocking", join([list_some(elements["element_id"][at]), message], ": "), remedy, "road")
        for at, _, message, remedy in list_faults(inputs)
        if (at & (elements["unknown_reason"] != AT_ODDS)).any()
    )
    results, curves = screening.screen_roads(_leave_out_bounded(elements), surroundings.parameters)
    is_infiltrated = is_choice(inputs, "drainage", "infiltration") & has_water(inputs)
    results = results.assign(
        expected_deaths=results["expected_deaths"] * (elements["length_m"] / UNIT_M),
        unknown_reason=elements["unknown_reason"],
        flag_infiltration=is_infiltrated & (sum_well_yield(inputs) > 0),
        flag_water_incomplete=np.any([one.is_faulty for one in list_water_faults(elements, inputs)], axis=0),
        flag_accident_factor=inputs["accident_factor"] != 1,
    )
    if has_maps(elements):
        return add_water(
            Screened(results.assign(flag_water_incomplete=False), curves), elements, surroundings.parameters
        )
    return Screened(results, curves, {harm: Bounds.read(results, harm) for harm in WATER_HARMS})


def expect_deaths(elements: pd.DataFrame, surroundings: Surroundings) -> np.ndarray:
    deaths = screening.expect_deaths(_settle_reasons(elements, surroundings.parameters), surroundings.parameters)
    return deaths * (elements["length_m"].to_numpy() / UNIT_M)


def find_people_headroom(elements: pd.DataFrame, surroundings: Surroundings) -> np.ndarray:
    return screening.find_people_headroom(elements, surroundings.parameters)


def list_scenarios(elements: pd.DataFrame, surroundings: Surroundings, position: int) -> pd.DataFrame:
    """List one element's scenarios, with extents rounded as in the curves."""
    parameters = surroundings.parameters
    element = _settle_reasons(elements.iloc[[position]], parameters)
    scenarios = screening.list_scenarios(_leave_out_bounded(element), parameters)
    if has_maps(element):
        scenarios = pd.concat([scenarios, assess_water(element, parameters).list_scenarios()], ignore_index=True)
    steps = np.where(scenarios["curve"].isin(PEOPLE_CURVES), 1, INDEX_STEPS)
    return scenarios.assign(extent=round_half_up(scenarios["extent"].to_numpy(float) * steps) / steps)


def expect_water_harm(elements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    if has_maps(elements):
        return assess_water(elements, parameters).expect_harm()
    return screening.expect_damage(elements, parameters).drop(columns="deaths")


def measure_halo(elements: pd.DataFrame, parameters: Parameters) -> float:
    return float(RING_EDGES_M[-1])


def measure_zones(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """A tunnel has none of its own. The zone of the open road reaches round its portals."""
    is_enclosed = (elements["tunnel"] == "yes").to_numpy(bool) & parameters["road.tunnels_apart"]
    return np.where(is_enclosed, 0.0, float(parameters["road.zone_m"]))


def describe_basis(parameters: Parameters) -> Basis:
    sentence = msg(
        "The federal screening method for through roads, rebuilt from its report and checked on its worked "
        "example. Some propane figures are calibrated, and the acceptability line is assumed."
    )
    return Basis(sentence, is_indicative=False)


def _leave_out_bounded(elements: pd.DataFrame) -> pd.DataFrame:
    """Drop the water inputs where there are maps, as water is then judged between bounds."""
    return elements.drop(columns=list(WATER_INPUTS), errors="ignore") if has_maps(elements) else elements


def _settle_reasons(elements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Renew the two reasons that follow from inputs, which a what-if may have changed."""
    reason = elements["unknown_reason"].fillna("")
    reason = reason.mask(reason.isin([NO_TRAFFIC, TUNNEL, OPEN_ROAD_ONLY]), "")
    if parameters["road.tunnels_apart"]:
        reason = reason.mask((reason == "") & (elements["tunnel"] == "yes"), TUNNEL)
    reason = reason.mask((reason == "") & elements["aadt"].isna(), NO_TRAFFIC)
    return elements.assign(unknown_reason=reason.mask((reason == "") & (elements["tunnel"] == "yes"), OPEN_ROAD_ONLY))
