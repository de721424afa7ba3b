"""What maps say of the water beside elements, and where they end."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.coverage import is_covered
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
    is_inside = is_covered(delivery.coverage, elements["east"].to_numpy(), elements["north"].to_numpy())
    rings = shapely.get_rings(shapely.get_parts(delivery.coverage))
    edge_m = np.where(is_inside, find_nearest(elements["geometry"].to_numpy(), rings, REACH_M).distance_m, 0)
    message = msg(
        "{count:,} of {all:,} elements lie outside this map's coverage, so water may lie right beside them.",
        count=(~is_inside).sum(),
        all=len(elements),
    )
    remedy = msg("Add a map that covers them, and widen `coverage` to it.")
    finding = Finding(f"{delivery.role}_coverage", "warning", message, remedy, delivery.role)
    return Coverage(is_inside, edge_m, () if is_inside.all() else (finding,))


def link_rows(table: pd.DataFrame, elements: np.ndarray, positions: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(table[["file", "row"]].iloc[positions]).assign(element=elements)
