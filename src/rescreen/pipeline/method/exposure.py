"""Who is within reach of each rupture, found in bounded batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from rescreen.pipeline.method.scenarios import EXPOSURES, Scenario, group_pipes
from rescreen.risk.parameters import Parameters

BATCH = 512  # elements; beside the largest pipe in a city they meet two million buildings
OUTCOME_TYPES = {"element": "int32", "scenario": "int16", "situation": "int16", "deaths": float, "share": float}


@dataclass(frozen=True)
class Pairs:
    """Elements and the places in their reach, by element and then place, so that sums never depend on a batch."""

    scenario: Scenario
    element: np.ndarray
    place: np.ndarray
    lethality: dict[str, np.ndarray]  # by exposure


def pair_up(
    pipes: pd.DataFrame, places: pd.DataFrame, parameters: Parameters, exposures: Sequence[str] = EXPOSURES
) -> Iterator[Pairs]:
    """Yield the lethality of each scenario at points, or over cells if there is a `cell_size_m`."""
    if places.empty:
        return
    ruptures, centres = (frame[["east", "north"]].to_numpy(float) for frame in (pipes, places))
    size_m = np.asarray(places.get("cell_size_m", np.zeros(len(places))), float)
    tree = KDTree(centres, balanced_tree=False, compact_nodes=False)  # built for one search, so built quickly
    margin_m = size_m.max() / np.sqrt(2) + 0.001
    for positions, scenarios in group_pipes(pipes, parameters):
        reach_m = max(getattr(one, name).reach_m for one in scenarios for name in exposures)
        for element, place in _find_neighbours(ruptures, positions, tree, reach_m + margin_m):
            east_m, north_m = (centres[place, axis] - ruptures[element, axis] for axis in (0, 1))
            for one in scenarios:
                found = {name: getattr(one, name).average(east_m, north_m, size_m[place]) for name in exposures}
                yield Pairs(one, element, place, found)


def _find_neighbours(
    ruptures: np.ndarray, positions: np.ndarray, tree: KDTree, radius_m: float
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    nearest_m, _ = tree.query(ruptures[positions], distance_upper_bound=radius_m)
    positions = positions[np.isfinite(nearest_m)]  # most elements have nobody in reach
    for start in range(0, len(positions), BATCH):
        batch = positions[start : start + BATCH]
        found = KDTree(ruptures[batch]).sparse_distance_matrix(tree, radius_m, output_type="ndarray")
        keys = np.sort(found["i"].astype(np.int64) << 32 | found["j"])
        yield batch[keys >> 32], keys & 0xFFFFFFFF


def sum_exposed(
    pipes: pd.DataFrame, people: pd.DataFrame, parameters: Parameters, exposures: Sequence[str] = EXPOSURES
) -> np.ndarray:
    """Return the deaths if all `persons` were there and so exposed: exposures × elements × scenarios."""
    deaths = np.zeros((len(exposures), len(pipes), len(parameters["pipeline.scenarios"])))
    for pairs in pair_up(pipes, people, parameters, exposures):
        persons = people["persons"].to_numpy(float)[pairs.place]
        for total, lethality in zip(deaths, pairs.lethality.values(), strict=True):
            np.add.at(total[:, pairs.scenario.number], pairs.element, persons * lethality)
    return deaths


def list_outcomes(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Gather a layer's deadly outcomes by element. `share` is their part of the element's fires."""
    outcomes = pd.concat(parts) if parts else pd.DataFrame(columns=list(OUTCOME_TYPES))
    outcomes = outcomes[(outcomes["deaths"] > 0) & (outcomes["share"] > 0)]
    return outcomes[list(OUTCOME_TYPES)].astype(OUTCOME_TYPES).sort_values("element", kind="stable", ignore_index=True)


def list_shares(parameters: Parameters) -> np.ndarray:
    return np.array([row["share"] for row in parameters["pipeline.scenarios"]], float)
