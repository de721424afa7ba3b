"""The local accident factor of each element, where the accident file covers it."""

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.coverage import is_covered
from rescreen.road.layout import Layout, pair_points
from rescreen.road.method.estimates import find_accident_runs, shrink_accident_factors
from rescreen.road.method.releases import DAYS
from rescreen.road.supply import Supply, link_rows
from rescreen.screening.mode import Inputs


def estimate_factors(layout: Layout, elements: pd.DataFrame, inputs: Inputs) -> Supply:
    """Return the accident factors of the layout's `elements`, which have their `road_type` and `aadt`."""
    if "road_accidents" not in inputs.deliveries:
        return Supply()
    delivery, pairs = inputs.deliveries["road_accidents"], _match_accidents(layout, elements, inputs)
    covered = _count_accidents(elements, pairs, inputs)
    by_block = covered.groupby(["line_id", "start_m", "road_type"], as_index=False)
    blocks = shrink_accident_factors(by_block.sum())
    factor = blocks["factor"].to_numpy()[by_block.ngroup()]
    pairs = pairs[pairs["element"].isin(covered.index)]
    message = msg("No accident lies on a road of its own class that has traffic, so every accident factor is 1.")
    remedy = msg("Check the file's area and road types.")
    return Supply(
        pd.DataFrame({"accident_factor": factor, "accident_factor_mark": "estimated"}, covered.index),
        links=(link_rows(delivery, pairs["element"].to_numpy(), pairs["point"].to_numpy()),),
        tables={"accident_blocks": blocks},
        findings=()
        if len(pairs)
        else (Finding("no_accidents", "warning", message, remedy, delivery.role, delivery.file),),
    )


def _match_accidents(layout: Layout, elements: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    accidents = inputs.deliveries["road_accidents"].table
    pairs = inputs.reuse(pair_points, layout, accidents[["east", "north"]], inputs.parameters["road.accident_reach_m"])
    is_same = accidents["road_type"].array[pairs["point"]] == elements["road_type"].array[pairs["element"]]
    return pairs[is_same].drop_duplicates("point")


def _count_accidents(elements: pd.DataFrame, pairs: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return `accidents`, `vehicle_km` and the `start_m` of its block for each element that the file covers."""
    block_m = inputs.parameters["road.accident_block_m"]
    table = elements[["line_id", "road_type"]].assign(
        start_m=elements["middle_m"] // block_m * block_m,
        accidents=np.bincount(pairs["element"], minlength=len(elements)),
        vehicle_km=DAYS * elements["aadt"] * elements["length_m"] / 1000,
    )
    table = table[_find_covered(elements, table["accidents"].to_numpy(), inputs) & (table["vehicle_km"] > 0)]
    return table[table.groupby("road_type")["accidents"].transform("sum") > 0]


def _find_covered(elements: pd.DataFrame, accidents: np.ndarray, inputs: Inputs) -> np.ndarray:
    coverage = inputs.deliveries["road_accidents"].coverage
    if coverage is not None:
        return is_covered(coverage, elements["east"].to_numpy(), elements["north"].to_numpy())
    line, along_m = pd.factorize(elements["line_id"])[0], elements["middle_m"].to_numpy()
    return find_accident_runs(line, along_m, accidents, inputs.parameters["road.accident_gap_m"])
