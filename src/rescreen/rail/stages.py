"""The local stages of the railways: people round each element, and its screening."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.network.rings import count_in_rings, measure_rings_km2
from rescreen.rail.corridors import add_up_corridors
from rescreen.rail.method import screening
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.method.scenarios import CORRIDOR, DENSITIES, RINGS_M
from rescreen.rail.method.speeds import find_speed_factor
from rescreen.rail.water import add_scenarios, add_water
from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import assign_colours
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Basis, Screened, Surroundings
from rescreen.surroundings.people import measure_densities, name_rings

FLAGS = {"jobs_capped": msg("The density of jobs within 50 m is capped")}
RADII_M = RINGS_M[1:]
NEEDED = [*TONNES, *DENSITIES, "passenger_trains_per_day"]


def surround(elements: pd.DataFrame, surroundings: Surroundings) -> pd.DataFrame:
    densities = measure_densities(elements, surroundings, RADII_M)
    east, north = elements[["east", "north"]].to_numpy(float).T
    on_platforms = surroundings.reuse(count_in_rings, east, north, surroundings.nearby["platforms"], RADII_M)
    densities[name_rings("platforms", RADII_M)] = on_platforms / measure_rings_km2(RADII_M)
    jobs, cap = densities["jobs_0_50"], surroundings.parameters["rail.jobs_cap_per_km2"]
    stated = elements.reindex(columns=densities.columns).astype(float)
    densities = stated.fillna(densities.assign(jobs_0_50=jobs.clip(upper=cap)))
    return densities.assign(flag_jobs_capped=(jobs > cap) & stated["jobs_0_50"].isna())


def screen(elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
    parameters = surroundings.parameters
    corridors = _find_corridors(elements, parameters)
    known = _select_known(elements.assign(**corridors))
    results, curves = screening.screen_elements(known, parameters)
    results["speed_factor"] = find_speed_factor(known["speed_kmh"].to_numpy(float), parameters)
    results, bounds = results.reindex(elements.index), {}
    factor = results["exceedance"].to_numpy()
    if parameters["rail.corridors"]:
        corridors.loc[np.isnan(factor), CORRIDOR] = np.nan
        bounds[Harm.PEOPLE] = Bounds(factor, np.where(corridors["flag_unknown_neighbour"], np.nan, factor))
    people = Screened(results.join(corridors).assign(colour=assign_colours(factor, parameters)), curves, bounds)
    return add_water(people, elements, parameters)


def expect_deaths(elements: pd.DataFrame, surroundings: Surroundings) -> np.ndarray:
    return _apply_where_known(screening.expect_deaths, elements, surroundings)


def expect_corridor_deaths(elements: pd.DataFrame, surroundings: Surroundings) -> np.ndarray:
    elements = elements.assign(**_find_corridors(elements, surroundings.parameters))
    return _apply_where_known(partial(screening.expect_deaths, is_alone=False), elements, surroundings)


def find_people_headroom(elements: pd.DataFrame, surroundings: Surroundings) -> np.ndarray:
    return _apply_where_known(screening.find_people_headroom, elements, surroundings)


def list_scenarios(elements: pd.DataFrame, surroundings: Surroundings, position: int) -> pd.DataFrame:
    if CORRIDOR[0] not in elements:  # a release has them, also of neighbours beyond its area
        elements = elements.assign(**_find_corridors(elements, surroundings.parameters))
    people = screening.list_scenarios(_select_known(elements.iloc[[position]]), surroundings.parameters)
    return add_scenarios(people, elements, surroundings.parameters, position)


def measure_halo(elements: pd.DataFrame, parameters: Parameters) -> float:
    longest_m = np.max(elements["length_m"].to_numpy(float), initial=0)  # a neighbour's midpoint may be far along it
    return float(max(RINGS_M[-1], longest_m / 2 + parameters["network.parallel_m"]))


def measure_zones(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    return np.full(len(elements), float(parameters["rail.consultation_m"]))


def describe_basis(parameters: Parameters) -> Basis:
    if parameters.is_supplied("rail.lethality") and parameters.is_supplied("rail.probabilities"):
        sentence = msg("Indicative: supplied tables of effects are used in an open replacement for the official model.")
    else:
        sentence = msg(
            "Indicative: the official consequence model for railways is not public, "
            "so the effects on roads are stretched to the size of a tank wagon."
        )
    return Basis(sentence, is_indicative=True)


def _find_corridors(elements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    return (
        add_up_corridors(elements, parameters) if parameters["rail.corridors"] else pd.DataFrame(index=elements.index)
    )


def _select_known(elements: pd.DataFrame) -> pd.DataFrame:
    return elements[(elements["unknown_reason"] == "") & elements[NEEDED].notna().all(axis=1)]


def _apply_where_known(
    function: Callable[[pd.DataFrame, Parameters], np.ndarray], elements: pd.DataFrame, surroundings: Surroundings
) -> np.ndarray:
    known = _select_known(elements)
    return pd.Series(function(known, surroundings.parameters), known.index).reindex(elements.index).to_numpy()
