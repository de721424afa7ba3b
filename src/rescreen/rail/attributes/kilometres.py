"""Where elements lie by line number and kilometre, for sources that are given that way."""

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.network.lines import expand_ranges
from rescreen.rail.attributes.study import StudyArea
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import warn_of_rows


def locate_elements(study: StudyArea, inputs: Inputs) -> pd.DataFrame:
    """Return `element`, `line` and `km`, for each line that has both ends of one of its sections."""
    places = interpolate_kilometres(study, list_kilometres(inputs)).drop_duplicates(["element", "line"])
    return places[["element", "line", "km"]].sort_values(["line", "km", "element"], ignore_index=True)


def interpolate_kilometres(study: StudyArea, points: pd.DataFrame) -> pd.DataFrame:
    """Give each element its `km` on every section and `line` that has both ends among these points."""
    sections = study.sections[["from_point", "to_point", "length_m"]]
    starts, ends = (points.rename(columns={"point": f"{end}_point", "km": f"{end}_km"}) for end in ("from", "to"))
    places = study.incidence.merge(sections.reset_index().merge(starts).merge(ends))
    share = (places["along_m"] / places["length_m"]).clip(0, 1)
    return places.assign(km=places["from_km"] + share * (places["to_km"] - places["from_km"]))


def match_ranges(places: pd.DataFrame, ranges: pd.DataFrame) -> pd.DataFrame:
    """Pair each row of `ranges` with the elements on its `line` after `from_km` and up to `to_km`."""
    ranges = ranges.reset_index(drop=True)
    first, last = np.zeros((2, len(ranges)), int)
    by_line, km = places.groupby("line").indices, places["km"].to_numpy()
    for line, own in ranges.groupby("line"):
        if line in by_line:
            found = np.searchsorted(km[by_line[line]], own[["from_km", "to_km"]].to_numpy(float).T, "right")
            first[own.index], last[own.index] = found + by_line[line][0]
    counts = np.maximum(last - first, 0)
    pairs = ranges.iloc[np.repeat(ranges.index, counts)].reset_index(drop=True)
    return pairs.assign(element=places["element"].to_numpy(int)[expand_ranges(first, counts)])


def report_lines(role: str, rows: pd.DataFrame, inputs: Inputs) -> tuple[Finding, ...]:
    """Warn of rows whose line has no kilometres, so that they reach no element."""
    lost = rows[~rows["line"].isin(list_kilometres(inputs)["line"])]
    spans = lost.replace(-np.inf, np.nan).groupby("line")[["from_km", "to_km"]].agg(["min", "max"])
    lines, km = list_some(spans.index), (spans.max(axis=1) - spans.min(axis=1)).sum()
    message = msg("No operating point has a kilometre on line {on}, so {km:,.1f} km are not used.", on=lines, km=km)
    remedy = msg("Give [sources.rail_points] a file with these lines, or correct the line numbers.")
    return warn_of_rows("unknown_line", role, lost, message, remedy)


def list_kilometres(inputs: Inputs) -> pd.DataFrame:
    if "rail_points" not in inputs.deliveries:
        return pd.DataFrame(columns=["point", "line", "km"], dtype="str").astype({"km": float})
    points = inputs.deliveries["rail_points"].table[["point", "line", "km"]].dropna()
    return points.drop_duplicates(["point", "line"])
