"""Segments: elements with the same value in the column `segment`, judged on the mean of their curves."""

import numpy as np
import pandas as pd

from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import assign_colours, rate_table
from rescreen.risk.curves import average_segments
from rescreen.risk.harms import WATER_HARMS, Harm
from rescreen.risk.parameters import Parameters


def screen_segments(elements: pd.DataFrame, curves: pd.DataFrame, parameters: Parameters) -> dict[str, pd.DataFrame]:
    """Return the tables `segments` and `segment_curves`, or none.

    A segment is judged on its known elements, but is never green while one is unknown or may be worse.
    """
    if "segment" not in elements or (members := elements[elements["segment"].fillna("") != ""]).empty:
        return {}
    points = average_segments(curves[curves["element_id"].isin(members["element_id"])], members)
    segments = _describe(members)
    is_worst_case = points["curve"].isin([harm.worst_curve for harm in Harm])
    ratios = pd.Series(rate_table(points, parameters), points.index).mask(is_worst_case, 0)
    exceedance = ratios.groupby(points["segment"]).max().reindex(segments.index)
    if "water_carried_from" in members:  # results that are carried forward have no curves
        exceedance = np.fmax(exceedance, _average_carried(members))
    colour = assign_colours(exceedance.to_numpy(), parameters)
    may_be_worse = members.get("colour_at_most", members["colour"]) != members["colour"]
    is_open = (segments["unknown_m"] > 0) | may_be_worse.groupby(members["segment"]).any()
    is_open |= _bound_worst_case(members) > parameters["criteria.colour_limits"][0]
    segments.insert(0, "exceedance", exceedance)
    segments.insert(0, "colour", np.where((colour == "green") & is_open, "unknown", colour))
    return {"segments": segments.reset_index(), "segment_curves": points}


def _bound_worst_case(members: pd.DataFrame) -> pd.Series:
    """Return the most that a harm with open inputs can reach: a mean curve's factor never exceeds the mean factor."""
    segment, length_m, most = members["segment"], members["length_m"], []
    for bounds in (Bounds.read(members, harm) for harm in Harm):
        sums, lengths, open_m = (
            (length_m * one).groupby(segment).sum()
            for one in (bounds.worst, bounds.is_assessed, bounds.at_least < bounds.worst)
        )
        most.append((sums / lengths).where(open_m > 0, 0))
    return pd.concat(most, axis=1).max(axis=1)


def _average_carried(members: pd.DataFrame) -> pd.Series:
    """Return the mean of the factors for water, which that of a mean curve never exceeds, where any is carried."""
    factors = members.reindex(columns=[f"{harm.exceedance_column}_at_least" for harm in WATER_HARMS])
    sums, lengths = (
        one.mul(members["length_m"], axis=0).groupby(members["segment"]).sum() for one in (factors, factors.notna())
    )
    return (sums / lengths).max(axis=1).where((members["water_carried_from"] != "").groupby(members["segment"]).any())


def _describe(members: pd.DataFrame) -> pd.DataFrame:
    unknown_m = members["length_m"] * (members["colour"] == "unknown")
    grouped = members[["segment", "length_m", "basis", "estimated"]].assign(unknown_m=unknown_m).groupby("segment")
    return grouped.agg({"length_m": "sum", "unknown_m": "sum", "basis": "first", "estimated": _unite})


def _unite(lists: pd.Series) -> str:
    return ", ".join(sorted({name for names in lists.unique() for name in names.split(", ")} - {""}))
