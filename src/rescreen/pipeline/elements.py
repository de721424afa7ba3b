"""A pipeline's elements, each with the properties found at its midpoint."""

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.errors import raise_if_blocking
from rescreen.network.elements import cut_lines
from rescreen.pipeline.lines import lay_out
from rescreen.pipeline.method.rules import PROPERTIES
from rescreen.reuse import quick
from rescreen.risk.parameters import Parameters
from rescreen.sources.delivery import Delivery

# Each mark, and the columns of which one must be given for it not to be a default.
MARKED = {
    "pipe_mark": ["diameter_mm"],
    "design_factor_mark": ["design_factor", "yield_strength_mpa"],
    "year_built_mark": ["year_built"],
    "cover_mark": ["cover_m"],
    "slabs_mark": ["slabs"],
    "patrol_interval_mark": ["patrol_interval_days"],
    "building_zone_mark": ["building_zone"],
    "hazard_zone_mark": ["hazard_zone"],
}


@quick
def cut_pipelines(delivery: Delivery, parameters: Parameters, crs: str) -> gpd.GeoDataFrame:
    """Cut every line from its start. `file` and `row` say where an element's properties stand."""
    stretches, findings = lay_out(delivery.table, delivery.headers)
    raise_if_blocking(findings)
    axes = stretches.drop_duplicates("line_id")
    lines = gpd.GeoDataFrame(axes[["line_id"]], geometry=axes["axis"].to_numpy(), crs=crs)
    elements = cut_lines(lines, parameters["pipeline.element_length"], equal=False)
    middle_m = (elements["start_m"] + elements["length_m"] / 2).to_numpy()
    at = _find_stretches(stretches, elements["line_id"], middle_m)
    own = fill_defaults(stretches, parameters)[["place", *PROPERTIES, *MARKED, "file", "row"]]
    elements = elements.join(own.iloc[at].reset_index(drop=True))
    return elements.assign(chainage_m=_find_chainage(stretches, at, middle_m))


def fill_defaults(pipes: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Fill in what a pipe does not state, and mark it."""
    pipes = pipes.assign(hazard_zone=pipes["hazard_zone"].where(pipes["hazard_zone"].isin(["yes", "no"])))
    given = np.where(pipes["corrected"], "corrected", "measured")
    marks = {mark: np.where(pipes[names].notna().any(axis=1), given, "default") for mark, names in MARKED.items()}
    types = dict.fromkeys(PROPERTIES, "float") | dict.fromkeys(("slabs", "building_zone"), "boolean")
    defaults = {
        "cover_m": parameters["pipeline.default_cover"],
        "slabs": False,
        "patrol_interval_days": parameters["pipeline.default_patrol_interval"],
        "building_zone": False,
        "hazard_zone": "unknown",
    }
    filled = pipes.astype(types | {"hazard_zone": "string"}).fillna(defaults)
    return filled.astype({"slabs": bool, "building_zone": bool, "hazard_zone": "str"}).assign(**marks)


def _find_stretches(stretches: pd.DataFrame, line_ids: pd.Series, along_m: np.ndarray) -> np.ndarray:
    found = np.zeros(len(along_m), int)
    start_m, of_line = stretches["start_m"].to_numpy(), stretches.groupby("line_id").indices
    for line_id, positions in line_ids.groupby(line_ids).indices.items():
        own = of_line[line_id]
        found[positions] = own[np.searchsorted(start_m[own], along_m[positions], side="right") - 1]
    return found


def _find_chainage(stretches: pd.DataFrame, at: np.ndarray, along_m: np.ndarray) -> np.ndarray:
    start_m, end_m, from_m, to_m = stretches[["start_m", "end_m", "from_m", "to_m"]].to_numpy(float)[at].T
    stated = from_m + (along_m - start_m) * (to_m - from_m) / np.maximum(end_m - start_m, 0.001)
    return np.where(np.isnan(stated), along_m, stated).round(2)
