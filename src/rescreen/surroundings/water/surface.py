"""The way from each element to the nearest open water: how far it is, and whether the ground falls."""

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.nearest import find_nearest
from rescreen.screening.mode import Inputs
from rescreen.surroundings.water.mapped import REACH_M, MappedWater, link_rows, measure_coverage
from rescreen.surroundings.water.slopes import measure_profiles

RUN_OFF_M = 200.0  # by the method, nothing runs farther
NEAREST_ONLY = msg("Run-off is judged along the straight way to the nearest mapped water.")
NO_WATERS = Finding(
    "terrain_without_waters",
    "warning",
    msg("A height model gives slopes towards waters, but no source has any."),
    msg("Add [sources.waters]."),
    "terrain",
)


def gather_surface_water(elements: pd.DataFrame, inputs: Inputs) -> MappedWater:
    """Give water_distance_m, water_distance_m_at_least, nearest_water, terrain and slope_deg."""
    coverage = measure_coverage(elements, inputs.deliveries.get("waters"))
    columns = pd.DataFrame(
        {"water_distance_m": np.nan, "water_distance_m_at_least": 0.0, "nearest_water": "", "slope_deg": np.nan},
        elements.index,
    ).assign(terrain=pd.Series(dtype="str"))
    if "waters" not in inputs.deliveries:
        return MappedWater(columns, [], (NO_WATERS,))
    waters, lines = inputs.deliveries["waters"].table.query("is_open"), elements["geometry"].to_numpy()
    nearest = inputs.reuse(find_nearest, lines, waters["geometry"].to_numpy(), REACH_M)
    is_found, distance = coverage.is_inside & (nearest.position >= 0), nearest.distance_m
    columns["water_distance_m"] = np.where(is_found, distance, np.nan)
    columns["water_distance_m_at_least"] = np.minimum(distance, coverage.edge_m).clip(max=REACH_M)
    columns.loc[is_found, "nearest_water"] = waters["name"].to_numpy()[nearest.position[is_found]]
    links = [("waters", link_rows(waters, np.flatnonzero(is_found), nearest.position[is_found]))]
    if "terrain" not in inputs.deliveries:
        return MappedWater(columns, links, coverage.findings)

    at = np.flatnonzero(is_found & (distance > 0) & (distance <= np.minimum(coverage.edge_m, RUN_OFF_M)))
    ends = shapely.get_coordinates(shapely.shortest_line(lines[at], nearest.piece[at]))
    profiles = inputs.reuse(measure_profiles, ends[::2], ends[1::2], inputs.deliveries["terrain"])
    is_falling = profiles.slope_deg > inputs.parameters["water_maps.falling_deg"]
    is_falling &= profiles.rise_m <= inputs.parameters["water_maps.largest_rise_m"]
    is_known = ~np.isnan(profiles.slope_deg)
    columns.loc[elements.index[at[is_known]], "terrain"] = np.where(is_falling[is_known], "falling", "flat")
    columns.loc[elements.index[at], "slope_deg"] = profiles.slope_deg
    columns.loc[is_found & (distance == 0), "terrain"] = "falling"  # a bridge, which a height model does not show
    links.append(("terrain", profiles.tiles.assign(element=at[profiles.tiles["element"]])))
    return MappedWater(columns, links, (*coverage.findings, *_report_gaps(is_known)), (NEAREST_ONLY,))


def _report_gaps(is_known: np.ndarray) -> list[Finding]:
    message = msg(
        "The slope is unknown for {count:,} of {all:,} elements near water: "
        "the height model has no data there, or cells that are larger than the way to the water.",
        count=(~is_known).sum(),
        all=len(is_known),
    )
    remedy = msg("Add tiles or finer ones, or state terrain and slope as attributes.")
    return [] if is_known.all() else [Finding("terrain_coverage", "warning", message, remedy, "terrain")]
