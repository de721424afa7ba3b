"""The stretches that a visit or a look at the plans would settle, laid out as a `road_attributes` file."""

import numpy as np
import pandas as pd
import shapely

from rescreen.risk.water.inputs import WATER_INPUTS

# The reader of `road_attributes` passes over these columns without a warning.
NOTES = ("place", "length_m", "colour", "colour_at_most", "exceedance_at_most", "to_survey", "worst_element")
ASKED = [name for name in WATER_INPUTS if name not in ("groundwater_depth", "max_area")]
HALF_WIDTH_M = 10.0  # of the area that stands for a stretch without kilometres
MOST_ELEMENTS = 100  # in a row, so that such an area fits into a spreadsheet's cell


def tabulate_survey(elements: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the table `survey`: runs of elements along a line that lack the same inputs, the worst case first."""
    if "to_survey" not in elements:
        return {}
    columns = ["element_id", "line_id", "start_m", "km", "geometry", *NOTES[:-1]]
    table = pd.DataFrame(elements[columns]).assign(half_km=_measure_half_steps(elements))
    table = table.assign(run=_number_runs(table))[table["to_survey"] != ""]
    runs = table.groupby("run")
    worst = table.sort_values(["exceedance_at_most", "element_id"], ascending=[False, True]).drop_duplicates("run")
    survey = worst.set_index("run").assign(
        length_m=runs["length_m"].sum().round(),
        worst_element=lambda rows: rows["element_id"],
        road=lambda rows: rows["line_id"],
        km_from=lambda rows: (runs["km"].min() - rows["half_km"]).round(4),
        km_to=lambda rows: (runs["km"].max() + rows["half_km"]).round(4),
        geometry=lambda rows: _draw_areas(table[table["half_km"].isna()]).reindex(rows.index),
        **dict.fromkeys(ASKED, ""),
    )
    return {"survey": survey[[*NOTES, "road", "km_from", "km_to", *ASKED, "geometry"]].reset_index(drop=True)}


def _number_runs(table: pd.DataFrame) -> pd.Series:
    sets = {listed: ", ".join(sorted(listed.split(", "))) for listed in table["to_survey"].unique()}
    keys = pd.DataFrame({"line": table["line_id"], "lacking": table["to_survey"].map(sets)})
    is_first = (keys != keys.shift()).any(axis=1) | (table["start_m"].diff() > table["length_m"].shift() + 1)
    return (table.groupby(is_first.cumsum()).cumcount() % MOST_ELEMENTS == 0).cumsum()


def _measure_half_steps(elements: pd.DataFrame) -> pd.Series:
    """Return half the least step in km between a line's midpoints, or NaN if kilometres do not tell them apart."""
    steps = elements["km"].groupby(elements["line_id"]).diff().groupby(elements["line_id"])
    least, most = steps.transform("min"), steps.transform("max")
    is_whole = elements["km"].notna().groupby(elements["line_id"]).transform("all")
    half = np.minimum(least.abs(), most.abs()) / 2
    return half.where(is_whole & (least * most > 0) & (half > 0.001))


def _draw_areas(table: pd.DataFrame) -> pd.Series:
    def draw(lines: pd.Series) -> str:
        line = shapely.simplify(shapely.line_merge(shapely.union_all(lines.to_numpy())), HALF_WIDTH_M / 4)
        return shapely.to_wkt(shapely.buffer(line, HALF_WIDTH_M, cap_style="flat", join_style="bevel"), 0)

    return pd.Series({run: draw(lines) for run, lines in table.groupby("run")["geometry"]}, dtype="str")
