"""The local stages of the road mode: from an element's published inputs to its results."""

import numpy as np
import pandas as pd

from rescreen.errors import raise_if_blocking
from rescreen.findings import Finding, list_some
from rescreen.methods.curves import round_half_up
from rescreen.methods.road import screening
from rescreen.methods.road.curves import INDEX_STEPS, PEOPLE_CURVES
from rescreen.methods.road.inputs import DENSITIES, RING_EDGES_M, encode, has_water, is_choice
from rescreen.methods.road.water import sum_well_yield
from rescreen.modes.mode import Ground, Screened
from rescreen.modes.people import measure_densities
from rescreen.modes.road.faults import list_faults, list_water_faults

NO_TRAFFIC = "no traffic value"
TUNNEL = "tunnel: the method is for open road"
UNIT_M = 100  # frequencies are per this length


def surround(elements: pd.DataFrame, ground: Ground) -> pd.DataFrame:
    """Count the people in rings, where no stretch states them."""
    counted = measure_densities(elements, ground, RING_EDGES_M[1:])
    return elements.reindex(columns=list(DENSITIES)).astype(float).fillna(counted)


def screen(elements: pd.DataFrame, ground: Ground) -> Screened:
    elements, inputs = _settle_reasons(elements), encode(elements, ground.parameters)
    raise_if_blocking(
        Finding("road_inputs", "blocking", f"{list_some(elements['element_id'][mask])}: {message}", remedy, "road")
        for mask, _, message, remedy in list_faults(inputs)
        if mask.any()
    )
    results, curves = screening.screen_roads(elements, ground.parameters)
    is_infiltrated = is_choice(inputs, "drainage", "infiltration") & has_water(inputs)
    results = results.assign(
        expected_deaths=results["expected_deaths"] * (elements["length_m"] / UNIT_M),
        unknown_reason=elements["unknown_reason"],
        flag_infiltration=is_infiltrated & (sum_well_yield(inputs) > 0),
        flag_water_incomplete=np.any([one.is_faulty for one in list_water_faults(elements, inputs)], axis=0),
        flag_accident_factor=inputs["accident_factor"] != 1,
    )
    return Screened(results, curves)


def expect_deaths(elements: pd.DataFrame, ground: Ground) -> np.ndarray:
    deaths = screening.expect_deaths(_settle_reasons(elements), ground.parameters)
    return deaths * (elements["length_m"].to_numpy() / UNIT_M)


def find_people_headroom(elements: pd.DataFrame, ground: Ground) -> np.ndarray:
    return screening.find_people_headroom(elements, ground.parameters, ground.reuse)


def list_scenarios(elements: pd.DataFrame, ground: Ground, position: int) -> pd.DataFrame:
    """The extents are rounded, as in the curves."""
    scenarios = screening.list_scenarios(_settle_reasons(elements.iloc[[position]]), ground.parameters)
    steps = np.where(scenarios["curve"].isin(PEOPLE_CURVES), 1, INDEX_STEPS)
    return scenarios.assign(extent=round_half_up(scenarios["extent"].to_numpy(float) * steps) / steps)


def _settle_reasons(elements: pd.DataFrame) -> pd.DataFrame:
    """These two reasons follow from inputs, which a what-if may have changed."""
    reason = elements["unknown_reason"].fillna("")
    reason = reason.mask(reason.isin([NO_TRAFFIC, TUNNEL]), "")
    reason = reason.mask((reason == "") & elements["aadt"].isna(), NO_TRAFFIC)
    return elements.assign(unknown_reason=reason.mask((reason == "") & (elements["tunnel"] == "yes"), TUNNEL))
