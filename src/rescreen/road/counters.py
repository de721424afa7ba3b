"""Traffic counts, carried from the counters onto the elements."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding
from rescreen.messages import join, list_some, msg
from rescreen.network.elements import is_in_area
from rescreen.risk.parameters import Parameters
from rescreen.road.along import connect_elements, find_nearest_along
from rescreen.road.layout import Layout, pair_points
from rescreen.road.method.estimates import estimate_annual_mean, find_share_in_same_months
from rescreen.road.roles.road_counts import HEAVY_MONTHS, MONTHS
from rescreen.road.supply import Supply, link_rows
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import warn_of_rows

ROLES = ("road_counters", "road_counts")
RAMP_WORDS = r"\b(?:ANSCHLUSS|DREIECK|RI)\b"
USED = "used"
# Why a counter is left out, in the order in which it is asked. The user can mend the first three.
FAULTS = {
    msg("not in the list of counters"): msg("Add them to road_counters."),
    msg("without coordinates"): msg("Give their east and north."),
    msg("far from any axis"): msg("Check their coordinates, unless they stand on other roads."),
}
UNFIT = (msg("on a ramp or in one direction only"), msg("without counts"), msg("with too few months"))


def spread_counts(layout: Layout, inputs: Inputs) -> Supply:
    """Give each element of the axes the traffic of the nearest counter along its road."""
    if missing := [role for role in ROLES if role not in inputs.deliveries]:
        message = msg("The axes have no traffic without {roles}.", roles=", ".join(missing))
        remedy = msg("Add the source, or give aadt in road_attributes.")
        return Supply(findings=(Finding("no_counts", "warning", message, remedy, "road_axes"),))
    counters = _judge_counters(layout, inputs)
    used = counters[counters["status"] == USED]
    steps = inputs.reuse(connect_elements, layout, inputs.parameters["road.join_m"])
    places = used["element"].to_numpy(int), used["along_m"].to_numpy(float)
    nearest, distance_m = find_nearest_along(layout.elements, steps, *places)
    reached = np.flatnonzero(nearest >= 0)
    own = used.iloc[nearest[reached]].set_index(reached).assign(counter_distance_m=distance_m[reached])
    links = tuple(link_rows(inputs.deliveries[role], reached, own[role].to_numpy(int)) for role in ROLES)
    shown = ["counter", "name", "status", "road", "east", "north", "aadt", "heavy_share"]
    findings = tuple(_report_left_out(counters, inputs))
    return Supply(_mark_traffic(own, inputs.parameters), links, {"counters": counters[shown]}, findings)


def _judge_counters(layout: Layout, inputs: Inputs) -> pd.DataFrame:
    """List every counter of either source with its `status`, and its position in each source."""
    listed, counted = (inputs.deliveries[role].table.reset_index(drop=True) for role in ROLES)
    placed = inputs.reuse(_place_counters, layout, listed[["east", "north"]], inputs.parameters["road.counter_reach_m"])
    listed = listed.join(placed).assign(road_counters=listed.index)
    counted = _sum_up_counts(counted, inputs.parameters).assign(road_counts=counted.index)
    both = listed.merge(counted, how="outer", on="counter", suffixes=("", "_count"), sort=True)
    both["name"] = both["name"].fillna(both["name_count"]).fillna("")
    both["corrected"] = both[["corrected", "corrected_count"]].eq(True).any(axis=1)
    is_left_out = [
        both["road_counters"].isna(),
        both[["east", "north"]].isna().any(axis=1),
        both["element"].isna(),
        both["is_one_way"].eq(True) | both["name"].str.upper().str.contains(RAMP_WORDS),
        both["road_counts"].isna(),
        both["aadt"].isna(),
    ]
    return both.assign(status=np.select(is_left_out, [*FAULTS, *UNFIT], USED))


def _place_counters(layout: Layout, places: pd.DataFrame, reach_m: float) -> pd.DataFrame:
    pairs = pair_points(layout, places, reach_m).drop_duplicates("point").set_index("point")
    beside = layout.elements.iloc[pairs["element"]]
    points = shapely.points(places.to_numpy(float)[pairs.index])
    along_m = beside["start_m"].to_numpy() + shapely.line_locate_point(beside.geometry.to_numpy(), points)
    return pairs[["element"]].assign(along_m=along_m, road=beside["road"].array)


def _sum_up_counts(counts: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return each counter's annual traffic. One that reports 0 has failed, and must not make a road look harmless."""
    counts = counts.replace(dict.fromkeys(("aadt", "heavy_aadt", *MONTHS, *HEAVY_MONTHS), 0), np.nan)
    months, heavy_months = (counts[list(names)].to_numpy(float) for names in (MONTHS, HEAVY_MONTHS))
    annual = counts["aadt"].to_numpy(float)
    estimate = estimate_annual_mean(months, annual, parameters["road.counter_months"])
    share = (counts["heavy_aadt"] / counts["aadt"]).to_numpy(float)
    return counts[["counter", "name", "corrected"]].assign(
        aadt=np.where(np.isnan(annual), estimate, annual),
        heavy_share=np.where(np.isnan(share), find_share_in_same_months(heavy_months, months), share),
        is_partial=np.isnan(annual),
    )


def _mark_traffic(own: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    is_far, is_partial = own["counter_distance_m"] > parameters["road.counter_trust_m"], own["is_partial"].eq(True)
    mark = np.select([is_far | is_partial, own["corrected"]], ["estimated", "corrected"], "measured")
    return own[["aadt", "heavy_share", "counter"]].assign(
        counter_distance_m=own["counter_distance_m"].round(),
        aadt_mark=mark,
        heavy_share_mark=mark,
        flag_far_counter=is_far,
        flag_partial_year=is_partial,
    )


def _report_left_out(counters: pd.DataFrame, inputs: Inputs) -> Iterator[Finding]:
    """Warn of the unused counters near the area. The others are only in the table."""
    is_near = is_in_area(counters["east"], counters["north"], inputs.area, inputs.parameters["road.counter_trust_m"])
    counters = counters[is_near | counters[["east", "north"]].isna().any(axis=1)]
    for reason, remedy in FAULTS.items():
        left = counters[counters["status"] == reason]
        message = msg("Counters {reason} are left out: {some}.", reason=reason, some=list_some(left["counter"]))
        yield from _warn(left, message, remedy, inputs)
    unfit = counters[counters["status"].isin(UNFIT)]
    listed = join((join([msg(why), list_some(own, 3)], ": ") for why, own in unfit.groupby("status")["counter"]), "; ")
    message = msg("Counters that give no traffic for the main carriageway are left out ({listed}).", listed=listed)
    yield from _warn(unfit, message, msg("Their elements take the next counter along the road."), inputs)


def _warn(counters: pd.DataFrame, message: str, remedy: str, inputs: Inputs) -> tuple[Finding, ...]:
    role = "road_counters" if counters["road_counters"].notna().all() else "road_counts"
    rows = inputs.deliveries[role].table.iloc[counters[role].to_numpy(int)]
    return warn_of_rows(
        "counter_left_out", role, rows, message, join([remedy, msg("All are in tables/road_counters.csv.")])
    )
