"""What maps say of the water beside elements, and where they end."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.coverage import EDGE_STEP_M, is_covered, measure_to_edge
from rescreen.network.nearest import find_nearest
from rescreen.sources.delivery import Delivery

REACH_M = 500.0


@dataclass(frozen=True)
class MappedWater:
    """What a mode's `build` adds to its network. What is not known is NaN, or lies between its bounds."""

    columns: pd.DataFrame
    links: list[tuple[str, pd.DataFrame]]  # for `join_links`
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Coverage:
    is_inside: np.ndarray  # by the midpoint
    edge_m: np.ndarray  # from the whole line; 0 outside, and infinite beyond the reach
    findings: tuple[Finding, ...]


def measure_coverage(elements: pd.DataFrame, delivery: Delivery | None) -> Coverage:
    if delivery is None or delivery.coverage is None:
        return Coverage(np.zeros(len(elements), bool), np.zeros(len(elements)), ())
    east, north, lines = (elements[name].to_numpy() for name in ("east", "north", "geometry"))
    is_inside, rings = (
        is_covered(delivery.coverage, east, north),
        shapely.get_rings(shapely.get_parts(delivery.coverage)),
    )
    most_m = REACH_M + shapely.length(lines).max(initial=0) + EDGE_STEP_M  # from a midpoint whose line is within reach
    is_near = is_inside & np.isfinite(measure_to_edge(delivery.coverage, east, north, most_m))
    edge_m = np.where(is_inside, np.inf, 0)
    edge_m[is_near] = find_nearest(lines[is_near], rings, REACH_M).distance_m
    message = msg(
        "{count:,} of {all:,} elements lie outside this map's coverage, so water may lie right beside them.",
        count=(~is_inside).sum(),
        all=len(elements),
    )
    remedy = msg("Add a map that covers them, and widen `coverage` to it.")
    km = float(shapely.length(lines[~is_inside]).sum()) / 1000
    finding = Finding(f"{delivery.role}_coverage", "warning", message, remedy, delivery.role, km=km)
    return Coverage(is_inside, edge_m, () if is_inside.all() else (finding,))


def link_rows(table: pd.DataFrame, elements: np.ndarray, positions: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(table[["file", "row"]].iloc[positions]).assign(element=elements)
