"""From a table of elements to curves and exceedance factors, a batch at a time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rescreen.rail.method.scenarios import Exposure, Model, build_model, build_scenarios, find_exposure, sum_deaths
from rescreen.reuse import MemoryCache
from rescreen.risk import headroom
from rescreen.risk.criteria import find_exceedance
from rescreen.risk.curves import Curves, cumulate, frame_points, merge_points, round_half_up
from rescreen.risk.effects import SUBSTANCES
from rescreen.risk.parameters import Parameters

BATCH = 1024  # elements at a time: it bounds the memory and never changes a result
CURVES = (*(f"people_{substance}" for substance in SUBSTANCES), "people_all")
RELEASES = tuple(f"{substance}_releases" for substance in SUBSTANCES)
prepare = MemoryCache()  # builds the model once for each set of parameters


def screen_elements(elements: pd.DataFrame, parameters: Parameters) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the results, with the elements' index, and the curves. No input may be missing."""
    model, exposure = prepare(build_model, parameters), find_exposure(elements, parameters)
    exceedance, most_deaths, points = np.zeros(len(elements)), np.zeros(len(elements)), []
    for rows in _split(len(elements)):
        curves = _build_curves(exposure[rows], model)
        exceedance[rows] = find_exceedance(curves["people_all"], parameters)
        most_deaths[rows] = curves["people_all"].extent[:, 0]
        points.append(merge_points(list(curves.values())))
    own = find_exposure(elements, parameters, is_alone=True)  # so that totals count nothing twice
    results = pd.DataFrame(own.releases, elements.index, RELEASES).assign(
        exceedance=exceedance,
        most_deaths=most_deaths,
        expected_deaths=sum_deaths(own, model) * elements["length_m"].to_numpy(float) / 100,
    )
    if parameters["rail.corridors"]:
        results["corridor_expected_deaths"] = sum_deaths(exposure, model) * elements["length_m"].to_numpy(float) / 100
    return results, frame_points(elements["element_id"], CURVES, points)


def expect_deaths(elements: pd.DataFrame, parameters: Parameters, is_alone: bool = True) -> np.ndarray:
    """Return each element's own deaths a year, or else its corridor's, unrounded."""
    per_100_m = sum_deaths(find_exposure(elements, parameters, is_alone), prepare(build_model, parameters))
    return per_100_m * elements["length_m"].to_numpy(float) / 100


def find_people_headroom(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Return the factor by which residents, jobs and people on platforms may grow in the same colour."""
    model, exposure = prepare(build_model, parameters), find_exposure(elements, parameters)
    exceedance, factor = elements["exceedance"].to_numpy(float), np.zeros(len(elements))
    for rows in _split(len(elements)):
        scenarios = build_scenarios(exposure[rows], model)
        factor[rows] = headroom.find_people_headroom(
            scenarios.aboard, scenarios.beside, scenarios.frequency, exceedance[rows], parameters
        )
    return factor


def list_scenarios(element: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return the scenarios of a table of one element, or of none."""
    model = prepare(build_model, parameters)
    scenarios = build_scenarios(find_exposure(element, parameters), model)
    return pd.DataFrame(
        {
            "curve": np.tile(np.array(CURVES)[model.scenario_substance], len(element)),
            "scenario": pd.Series(model.names * len(element), dtype=object),
            "extent": round_half_up(scenarios.beside + scenarios.aboard).ravel(),
            "frequency": scenarios.frequency.ravel(),
        }
    )


def _split(count: int) -> Iterator[slice]:
    return (slice(start, start + BATCH) for start in range(0, max(count, 1), BATCH))


def _build_curves(exposure: Exposure, model: Model) -> dict[str, Curves]:
    scenarios, substance = build_scenarios(exposure, model), model.scenario_substance
    deaths = round_half_up(scenarios.beside + scenarios.aboard).astype(np.int64)  # whole numbers sort faster
    frequency = scenarios.frequency
    curves = {
        name: cumulate(deaths[:, substance == at], frequency[:, substance == at], exposure.releases[:, at])
        for at, name in enumerate(CURVES[:-1])
    }
    return curves | {"people_all": cumulate(deaths, frequency, sum(exposure.releases.T, np.zeros(len(deaths))))}
