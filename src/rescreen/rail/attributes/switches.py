"""Switches near each element, and its class."""

import numpy as np
import pandas as pd
import shapely

from rescreen.messages import msg
from rescreen.network.coverage import is_covered, measure_to_nearest
from rescreen.rail.attributes.study import Attribute, StudyArea, warn_off_track
from rescreen.rail.method.frequency import classify_switches
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import LINK_COLUMNS

WIDE_M = 500  # of the column switches_500
NO_SWITCHES = msg("Where switches are not known, the mean release rate of the national network applies.")


def add_switches(study: StudyArea, inputs: Inputs, method: str) -> Attribute:
    if "rail_switches" not in inputs.deliveries:
        return Attribute({"switch_class": "average", "switches_mark": "estimated"}, assumptions=(NO_SWITCHES,))
    parameters, delivery = inputs.parameters, inputs.deliveries["rail_switches"]
    track, points = study.track.elements.geometry.to_numpy(), shapely.points(delivery.table[["east", "north"]])
    on_track, _ = shapely.STRtree(track).query(points, "dwithin", parameters["rail.switch_offset_m"])
    rows = delivery.table.assign(on_track=np.isin(np.arange(len(points)), on_track))
    pairs = _pair_counted(rows, study, parameters["rail.switch_radius_m"], method)
    wide = _pair_counted(rows, study, WIDE_M, method)
    is_chord = study.elements["flag_chord"].to_numpy(bool)
    is_known = _find_covered(study, inputs) & (~is_chord | study.find_paired(pairs))
    counts, wide_counts = (
        np.where(is_known, np.bincount(part["element"], minlength=study.count), np.nan) for part in (pairs, wide)
    )
    marks = study.mark(delivery, lambda rows: study.pair_near(rows, parameters["rail.switch_radius_m"]))
    lost = rows[rows["main_track"] & ~rows["on_track"] & ~rows.index.isin(pairs["source"])]
    columns = {
        "switch_class": classify_switches(counts, parameters, method),
        "switches": counts,
        "switches_500": wide_counts,
        "switches_mark": np.where(is_known & ~is_chord, marks, "estimated"),
    }
    return Attribute(
        columns,
        {"rail_switches": pairs[LINK_COLUMNS]},
        findings=() if method == "circle" else warn_off_track("switch", "rail_switches", lost, inputs),
        assumptions=() if is_known.all() else (NO_SWITCHES,),
    )


def _pair_counted(rows: pd.DataFrame, study: StudyArea, radius_m: float, method: str) -> pd.DataFrame:
    pairs = study.pair_near(rows, radius_m)
    if method == "circle":
        return pairs
    # A chord is not where the track is, so the distance from it says nothing.
    is_chord = study.elements["flag_chord"].to_numpy(bool)[pairs["element"]]
    return pairs[pairs["main_track"] & (pairs["on_track"] | is_chord)]


def _find_covered(study: StudyArea, inputs: Inputs) -> np.ndarray:
    """No switch in the file means none on the track only where the file has data."""
    delivery, places = inputs.deliveries["rail_switches"], study.elements[["east", "north"]].to_numpy(float)
    if delivery.coverage is not None:
        return is_covered(delivery.coverage, *places.T)
    switches = delivery.table[["east", "north"]].to_numpy(float)
    return np.isfinite(measure_to_nearest(switches, places, inputs.parameters["rail.switch_coverage_m"]))
