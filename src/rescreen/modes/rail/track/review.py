"""What could not be put on the track, with its rows and what is at stake."""

from collections.abc import Iterable, Iterator

import pandas as pd

from rescreen.errors import suggest
from rescreen.findings import Finding, Severity, list_some
from rescreen.modes.mode import Inputs
from rescreen.modes.rail.track.graph import group_touching
from rescreen.modes.rail.track.sections import name_sections
from rescreen.network.elements import is_in_area
from rescreen.sources.delivery import Delivery

NEAR_M = 10_000  # few sections are longer, so one that ends farther away hardly reaches the area


def review_track(
    inputs: Inputs, sections: pd.DataFrame, points: pd.DataFrame, elements: pd.DataFrame, incidence: pd.DataFrame
) -> list[Finding]:
    traffic = inputs.deliveries["rail_traffic"]
    local = points["point"][is_in_area(points["east"], points["north"], inputs.area)]
    is_local = sections["from_point"].isin(local) | sections["to_point"].isin(local)
    is_lost = sections["course"] == "none"
    is_unplaced = is_lost & sections["chord_m"].isna()
    unplaced = sections[is_unplaced]
    findings = list(
        _report_unplaced(traffic, unplaced, points, "blocking")
        if is_unplaced.all()
        else _report_unplaced(traffic, _select_near(unplaced, points, inputs), points, "warning")
    )
    if "rail_elements" in inputs.deliveries:
        findings += _report_off_track(
            traffic, sections[is_local & is_lost & ~is_unplaced], "are not screened", "rail_elements"
        )
        findings += _report_unused(
            inputs.deliveries["rail_elements"], elements.drop(incidence["element"].unique()), points
        )
    elif "rail_tracks" in inputs.deliveries:
        findings += _report_off_track(
            traffic, sections[is_local & (sections["course"] == "chord")], "keep their chord", "rail_tracks"
        )
    return findings


def _select_near(unplaced: pd.DataFrame, points: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Leave out each run of sections whose known points all lie far from the area."""
    if inputs.area is None or unplaced.empty:
        return unplaced
    placed = points.dropna(subset="east").set_index("point")
    is_near = pd.Series(is_in_area(placed["east"], placed["north"], inputs.area, NEAR_M), placed.index)
    kept = []
    for run in group_touching(unplaced.set_index("section")):
        ends = is_near[is_near.index.isin([*run["from_point"], *run["to_point"]])]
        kept += list(run.index) if ends.empty or ends.any() else []
    return unplaced[unplaced["section"].isin(kept)]


def _report_unplaced(
    traffic: Delivery, lost: pd.DataFrame, points: pd.DataFrame, severity: Severity
) -> Iterator[Finding]:
    if lost.empty:
        return
    rows = _select_rows(traffic, lost)
    known = points["point"][points["east"].notna()]
    message = (
        f"Sections without geometry are not screened: {list_some(lost['section'], 3)} "
        f"({rows['trains'].sum():,.0f} trains and {rows['gross_tonnes'].sum():,.0f} gross tonnes a year)."
        f"{_name_unknown([*lost['from_point'], *lost['to_point']], known)}"
    )
    remedy = "Correct the spelling, or give their points' places in [sources.rail_points]."
    yield _point_at(traffic, rows, "section_without_place", message, remedy, severity)


def _report_off_track(traffic: Delivery, off: pd.DataFrame, outcome: str, role: str) -> Iterator[Finding]:
    for reason, group in off.sort_values("chord_m", ascending=False, kind="stable").groupby("reason"):
        names = [f"{one.from_name} – {one.to_name} ({one.chord_m / 1000:.1f} km)" for one in group.itertuples()]
        km = group["chord_m"].sum() / 1000
        message = f"{km:,.1f} km of sections {outcome} ({reason}): {list_some(names)}."
        remedy = f"See tables/rail_sections_off_track.csv, and add what is missing to [sources.{role}]."
        yield _point_at(traffic, _select_rows(traffic, group), "section_off_track", message, remedy)


def _report_unused(supplied: Delivery, unused: pd.DataFrame, points: pd.DataFrame) -> Iterator[Finding]:
    if unused.empty:
        return
    rows = supplied.table[supplied.table["element_id"].isin(unused["element_id"])]
    named = pd.concat([rows["from_point"], rows["to_point"]])
    message = (
        f"No section runs over {unused['length_m'].sum() / 1000:,.1f} km of elements, so they are unknown: "
        f"{list_some(unused['element_id'])}.{_name_unknown(named[named != ''], points['point'])}"
    )
    remedy = "Name each one's section in the columns from_point and to_point, as the train counts do."
    yield _point_at(supplied, rows, "element_without_section", message, remedy)


def _name_unknown(named: Iterable[str], known: pd.Series) -> str:
    unknown = sorted(set(named) - set(known))
    if not unknown:
        return ""
    others = f" Unknown too: {list_some(unknown[1:], 3)}." if unknown[1:] else ""
    return f" The operating point '{unknown[0]}' is unknown.{suggest(unknown[0], known)}{others}"


def _select_rows(traffic: Delivery, sections: pd.DataFrame) -> pd.DataFrame:
    table = traffic.table
    return table[name_sections(table["from_point"], table["to_point"]).isin(sections["section"])]


def _point_at(
    delivery: Delivery, rows: pd.DataFrame, check: str, message: str, remedy: str, severity: Severity = "warning"
) -> Finding:
    numbers = tuple(sorted(set(rows["row"].tolist())))
    return Finding(check, severity, message, remedy, delivery.role, list_some(sorted(set(rows["file"]))), rows=numbers)
