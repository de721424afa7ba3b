"""Findings on the sections that could not be put on the track, and on elements without a section."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from rescreen.errors import suggest
from rescreen.findings import Finding
from rescreen.messages import join, list_some, msg
from rescreen.network.elements import is_in_area
from rescreen.rail.track.graph import group_touching
from rescreen.rail.track.sections import name_sections
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import warn_of_rows
from rescreen.sources.delivery import Delivery

NEAR_M = 10_000  # few sections are longer, so one that ends farther away hardly reaches the area


def review_track(
    inputs: Inputs, sections: pd.DataFrame, points: pd.DataFrame, elements: pd.DataFrame, incidence: pd.DataFrame
) -> list[Finding]:
    traffic, is_lost = inputs.deliveries["rail_traffic"], sections["course"] == "none"
    is_unplaced = is_lost & sections["chord_m"].isna()
    if is_unplaced.all():
        findings = [replace(one, severity="blocking") for one in _report_unplaced(traffic, sections, points)]
    else:
        findings = list(_report_unplaced(traffic, _select_near(sections[is_unplaced], points, inputs), points))
    local = points["point"][is_in_area(points["east"], points["north"], inputs.area)]
    is_local = sections["from_point"].isin(local) | sections["to_point"].isin(local)
    if "rail_elements" in inputs.deliveries:
        off, unused = sections[is_local & is_lost & ~is_unplaced], elements.drop(incidence["element"].unique())
        findings += _report_off_track(traffic, off, msg("They are not screened."), "rail_elements")
        findings += _report_unused(inputs.deliveries["rail_elements"], unused, points)
    elif "rail_tracks" in inputs.deliveries:
        off = sections[is_local & (sections["course"] == "chord")]
        findings += _report_off_track(traffic, off, msg("They keep their chord."), "rail_tracks")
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
        if ends.empty or ends.any():
            kept.extend(run.index)
    return unplaced[unplaced["section"].isin(kept)]


def _report_unplaced(traffic: Delivery, lost: pd.DataFrame, points: pd.DataFrame) -> Iterator[Finding]:
    rows, some = _select_rows(traffic, lost), list_some(lost["section"], 3)
    load = msg("{n:,.0f} trains and {t:,.0f} gross tonnes a year", n=rows["trains"].sum(), t=rows["gross_tonnes"].sum())
    hint = _name_unknown([*lost["from_point"], *lost["to_point"]], points["point"][points["east"].notna()])
    message = msg("Sections without geometry are not screened: {some} ({load}).{hint}", some=some, load=load, hint=hint)
    remedy = msg("Correct the spelling, or give their points' places in [sources.rail_points].")
    yield from warn_of_rows("section_without_place", traffic.role, rows, message, remedy)


def _report_off_track(traffic: Delivery, off: pd.DataFrame, outcome: str, role: str) -> Iterator[Finding]:
    for reason, group in off.sort_values("chord_m", ascending=False, kind="stable").groupby("reason"):
        names = [f"{one.from_name} – {one.to_name} ({one.chord_m / 1000:.1f} km)" for one in group.itertuples()]
        values = {"km": group["chord_m"].sum() / 1000, "reason": msg(str(reason)), "names": list_some(names)}
        message = join([msg("{km:,.1f} km of sections are off the track ({reason}): {names}.", **values), outcome])
        remedy = msg("See tables/rail_sections_off_track.csv, and add what is missing to [sources.{role}].", role=role)
        yield from warn_of_rows("section_off_track", traffic.role, _select_rows(traffic, group), message, remedy)


def _report_unused(supplied: Delivery, unused: pd.DataFrame, points: pd.DataFrame) -> Iterator[Finding]:
    rows = supplied.table[supplied.table["element_id"].isin(unused["element_id"])]
    named = pd.concat([rows["from_point"], rows["to_point"]])
    km, ids = unused["length_m"].sum() / 1000, list_some(unused["element_id"])
    message = msg("No section runs over {km:,.1f} km of elements, so they are unknown: {ids}.", km=km, ids=ids)
    message = join([message, _name_unknown(named[named != ""], points["point"])], "")
    remedy = msg("Name each one's section in the columns from_point and to_point, as the train counts do.")
    yield from warn_of_rows("element_without_section", supplied.role, rows, message, remedy)


def _name_unknown(named: Iterable[str], known: pd.Series) -> str:
    unknown = sorted(set(named) - set(known))
    if not unknown:
        return ""
    others = msg(" Unknown too: {codes}.", codes=list_some(unknown[1:], 3)) if unknown[1:] else ""
    return join(
        [msg(" The operating point '{code}' is unknown.", code=unknown[0]), suggest(unknown[0], known), others], ""
    )


def _select_rows(traffic: Delivery, sections: pd.DataFrame) -> pd.DataFrame:
    table = traffic.table
    return table[name_sections(table["from_point"], table["to_point"]).isin(sections["section"])]
