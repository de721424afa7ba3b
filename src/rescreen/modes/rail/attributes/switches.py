"""Switches near each element, and its class."""

import numpy as np
import pandas as pd
import shapely

from rescreen.methods.rail.frequency import classify_switches
from rescreen.modes.mode import Inputs
from rescreen.modes.rail.attributes.study import LINK_COLUMNS, Attribute, Study, mark_elements, pair_near, warn_of_rows
from rescreen.network.coverage import is_covered, measure_to_nearest
from rescreen.network.elements import is_in_area

WIDE_M = 500  # of the column switches_500
NO_SWITCHES = "Where switches are not known, the mean release rate of the national network applies."


def add_switches(study: Study, inputs: Inputs, method: str) -> Attribute:
    if "rail_switches" not in inputs.deliveries:
        return Attribute({"switch_class": "average", "switches_mark": "estimated"}, assumptions=(NO_SWITCHES,))
    parameters, rows = inputs.parameters, inputs.deliveries["rail_switches"].table
    rows = rows.assign(on_track=_find_on_track(rows, study, parameters["rail.switch_offset_m"]))
    is_chord = study.elements["flag_chord"].to_numpy(bool)

    def select(radius_m: float) -> pd.DataFrame:
        pairs = pair_near(study, rows, radius_m)
        # A chord is not where the track is, so the distance from it says nothing.
        counts = pairs["main_track"] & (pairs["on_track"] | is_chord[pairs["element"]])
        return pairs if method == "circle" else pairs[counts]

    pairs = select(parameters["rail.switch_radius_m"])
    near, wide = (np.bincount(part["element"], minlength=study.count) for part in (pairs, select(WIDE_M)))
    is_known = _find_covered(study, inputs) & ~(is_chord & (near == 0))
    counts = np.where(is_known, near, np.nan)
    columns = {
        "switch_class": classify_switches(counts, parameters, method),
        "switches": counts,
        "switches_500": np.where(is_known, wide, np.nan),
        "switches_mark": np.where(is_known & ~is_chord, mark_elements(study.count, pairs), "estimated"),
    }
    lost = rows[rows["main_track"] & ~rows["on_track"] & is_in_area(rows["east"], rows["north"], inputs.area)]
    lost = lost[:0] if method == "circle" else lost[~lost.index.isin(pairs["source"])]
    message = (
        f"{len(lost):,} of {len(rows):,} switches lie more than {parameters['rail.switch_offset_m']:g} m "
        "from the track, and are not counted."
    )
    remedy = "If they are on main tracks, give a more exact rail_tracks or raise rail.switch_offset_m."
    findings = warn_of_rows("switch_off_track", "rail_switches", lost, message, remedy)
    assumptions = () if is_known.all() else (NO_SWITCHES,)
    return Attribute(columns, {"rail_switches": pairs[LINK_COLUMNS]}, {}, findings, assumptions)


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
