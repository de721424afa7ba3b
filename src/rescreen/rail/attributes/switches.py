"""Switches near each element, and its class."""

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding
from rescreen.network.coverage import is_covered, measure_to_nearest
from rescreen.network.elements import is_in_area
from rescreen.rail.attributes import Attribute
from rescreen.rail.attributes.study import Study, mark_elements, pair_near
from rescreen.rail.method.frequency import classify_switches
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import LINK_COLUMNS, warn_of_rows

WIDE_M = 500  # of the column switches_500
NO_SWITCHES = "Where switches are not known, the mean release rate of the national network applies."


def add_switches(study: Study, inputs: Inputs, method: str) -> Attribute:
    if "rail_switches" not in inputs.deliveries:
        return Attribute({"switch_class": "average", "switches_mark": "estimated"}, assumptions=(NO_SWITCHES,))
    parameters, delivery = inputs.parameters, inputs.deliveries["rail_switches"]
    rows = delivery.table.assign(on_track=_find_on_track(delivery.table, study, parameters["rail.switch_offset_m"]))
    pairs = _pair_counted(rows, study, parameters["rail.switch_radius_m"], method)
    wide = _pair_counted(rows, study, WIDE_M, method)
    is_chord = study.elements["flag_chord"].to_numpy(bool)
    is_known = _find_covered(study, inputs) & (~is_chord | study.find_paired(pairs))
    counts, wide_counts = (
        np.where(is_known, np.bincount(part["element"], minlength=study.count), np.nan) for part in (pairs, wide)
    )
    marks = mark_elements(study, delivery, lambda rows: pair_near(study, rows, parameters["rail.switch_radius_m"]))
    columns = {
        "switch_class": classify_switches(counts, parameters, method),
        "switches": counts,
        "switches_500": wide_counts,
        "switches_mark": np.where(is_known & ~is_chord, marks, "estimated"),
    }
    return Attribute(
        columns,
        {"rail_switches": pairs[LINK_COLUMNS]},
        findings=() if method == "circle" else _report_off_track(rows, pairs, inputs),
        assumptions=() if is_known.all() else (NO_SWITCHES,),
    )


def _pair_counted(rows: pd.DataFrame, study: Study, radius_m: float, method: str) -> pd.DataFrame:
    pairs = pair_near(study, rows, radius_m)
    if method == "circle":
        return pairs
    # A chord is not where the track is, so the distance from it says nothing.
    is_chord = study.elements["flag_chord"].to_numpy(bool)[pairs["element"]]
    return pairs[pairs["main_track"] & (pairs["on_track"] | is_chord)]


def _find_on_track(rows: pd.DataFrame, study: Study, offset_m: float) -> np.ndarray:
    points = shapely.points(rows[["east", "north"]].to_numpy(float))
    found, _ = shapely.STRtree(study.track.elements.geometry.to_numpy()).query(points, "dwithin", offset_m)
    return np.isin(np.arange(len(rows)), found)


def _find_covered(study: Study, inputs: Inputs) -> np.ndarray:
    """No switch in the file means none on the track only where the file has data."""
    delivery, places = inputs.deliveries["rail_switches"], study.elements[["east", "north"]].to_numpy(float)
    if delivery.coverage is not None:
        return is_covered(delivery.coverage, *places.T)
    switches = delivery.table[["east", "north"]].to_numpy(float)
    return np.isfinite(measure_to_nearest(switches, places, inputs.parameters["rail.switch_coverage_m"]))


def _report_off_track(rows: pd.DataFrame, pairs: pd.DataFrame, inputs: Inputs) -> tuple[Finding, ...]:
    is_lost = rows["main_track"] & ~rows["on_track"] & ~rows.index.isin(pairs["source"])
    lost = rows[is_lost & is_in_area(rows["east"], rows["north"], inputs.area)]
    message = (
        f"{len(lost):,} of {len(rows):,} switches lie more than {inputs.parameters['rail.switch_offset_m']:g} m "
        "from the track, and are not counted."
    )
    remedy = "If they are on main tracks, give a more exact rail_tracks or raise rail.switch_offset_m."
    return warn_of_rows("switch_off_track", "rail_switches", lost, message, remedy)
