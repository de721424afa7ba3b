"""The population layer: residents, workers and special objects in every situation."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely

from rescreen.pipeline.method.exposure import list_outcomes, list_shares, pair_up, sum_exposed
from rescreen.risk.parameters import Parameters

HOURS_A_YEAR = 8760
# Whose shares of presence and of being outdoors each kind has. Patients are always there.
HABITS = {
    "residents": ("residents_present", "residents_outdoors"),
    "workers": ("workers_present", "workers_outdoors"),
    "venue": ("workers_present", "workers_outdoors"),
    "hotel": ("residents_present", "residents_outdoors"),
    "sensitive": ("always", "residents_outdoors"),
}


def list_population_outcomes(
    pipes: pd.DataFrame, people: Mapping[str, pd.DataFrame], parameters: Parameters
) -> pd.DataFrame:
    """List one outcome per element, scenario and situation.

    `people` holds `east`, `north` and `persons` by kind: those of HABITS, and `gathering` with
    `hours_per_year`. A situation's number is its period's, plus the periods times its state of gatherings.
    """
    regular = _sum_regular_deaths(pipes, people, parameters)
    states = _list_states(regular, _sum_gatherings(pipes, people.get("gathering", pd.DataFrame()), parameters))
    element, scenario = states["element"].to_numpy(), states["scenario"].to_numpy()
    hours = np.array(parameters["presence.weekly_hours"], float)
    share = states["share"] * list_shares(parameters)[scenario]
    parts = []
    for period, weight in enumerate(hours / hours.sum()):
        situation, deaths = states["state"] * len(hours) + period, states["deaths"] + regular[element, scenario, period]
        parts.append(states.assign(situation=situation, deaths=deaths, share=share * weight))
    return list_outcomes(parts)


def name_situation(situation: int, parameters: Parameters) -> str:
    periods = parameters["presence.periods"]
    state, period = divmod(situation, len(periods))
    return periods[period]["period"].replace("_", " ") + (" with gatherings" if state else "")


def _sum_regular_deaths(pipes: pd.DataFrame, people: Mapping[str, pd.DataFrame], parameters: Parameters) -> np.ndarray:
    """Return the deaths without gatherings: elements × scenarios × periods."""
    periods = parameters.table("presence.periods").assign(always=1.0)
    deaths = np.zeros((len(pipes), len(parameters["pipeline.scenarios"]), len(periods)))
    for kind in filter(people.__contains__, HABITS):
        outdoors, indoors = sum_exposed(pipes, people[kind], parameters)[..., None]
        present, outside = (periods[name].to_numpy(float) for name in HABITS[kind])
        deaths += present * (outside * outdoors + (1 - outside) * indoors)
    return deaths


def _sum_gatherings(pipes: pd.DataFrame, gatherings: pd.DataFrame, parameters: Parameters) -> list[pd.DataFrame]:
    """Sum the deaths at the gatherings that share an element, a scenario and a probability."""
    parts = []
    for pairs in pair_up(pipes, gatherings, parameters, ["outdoors"]):
        found = pd.DataFrame({"element": pairs.element, "scenario": pairs.scenario.number}).assign(
            probability=gatherings["hours_per_year"].to_numpy(float)[pairs.place] / HOURS_A_YEAR,
            deaths=gatherings["persons"].to_numpy(float)[pairs.place] * pairs.lethality["outdoors"],
        )
        keys = ["element", "scenario", "probability"]
        parts.append(found[found["deaths"] > 0].groupby(keys, as_index=False).sum())
    return parts


def _list_states(regular: np.ndarray, gatherings: list[pd.DataFrame]) -> pd.DataFrame:
    """Nest the gatherings: a rarer one takes place only while all the more frequent ones do."""
    element, scenario = np.nonzero(regular.any(axis=2))
    nobody = pd.DataFrame({"element": element, "scenario": scenario, "probability": 1.0, "deaths": 0.0})
    states = pd.concat([nobody, *gatherings], ignore_index=True)
    states = states.sort_values("probability", ascending=False, kind="stable")
    cases = states.assign(state=states["deaths"] > 0).groupby(["element", "scenario"], sort=False)
    return states.assign(
        state=cases["state"].cumsum(),
        deaths=cases["deaths"].cumsum(),
        share=states["probability"] - cases["probability"].shift(-1, fill_value=0.0),
    )


def spread_objects(objects: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Share each object's `persons` among the grid points in its `geometry`, or put them at its centroid."""
    points = [_list_grid_points(shape, parameters["pipeline.area_grid"]) for shape in objects["geometry"]]
    counts = np.array([len(one) for one in points], int)
    east, north = np.concatenate([np.zeros((0, 2)), *points]).T
    spread = pd.DataFrame(objects.drop(columns="geometry")).assign(persons=objects["persons"] / counts)
    return spread.iloc[np.repeat(np.arange(len(objects)), counts)].assign(east=east, north=north)


def _list_grid_points(shape: shapely.Geometry, step_m: float) -> np.ndarray:
    if shape.area == 0:
        return shapely.get_coordinates(shape)
    west, south, east, north = np.array(shape.bounds) // step_m
    x, y = ((axis + 0.5) * step_m for axis in np.mgrid[west : east + 1, south : north + 1])
    inside = shapely.contains_xy(shape, x, y)
    return np.column_stack([x[inside], y[inside]]) if inside.any() else shapely.get_coordinates(shape.centroid)
