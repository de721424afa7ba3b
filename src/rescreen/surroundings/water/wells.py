"""The wells round each element, summed by distance, and the protection zone that it touches."""

import numpy as np
import pandas as pd
import shapely

from rescreen.messages import msg
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import warn_of_rows
from rescreen.surroundings.roles.protection_zones import ZONES
from rescreen.surroundings.water.mapped import REACH_M, MappedWater, link_rows, measure_coverage

BANDS = {"0_100": 100.0, "100_200": 200.0, "200_500": REACH_M}  # a well on a limit is in the nearer band
ZONES_AS_WELLS = msg("Each protection zone S1 stands for a well of unknown yield.")
NO_WELL = msg("No well that counts lies within 100 m of this zone S1, so nothing here is taken to be at risk.")


def gather_wells(elements: pd.DataFrame, inputs: Inputs) -> MappedWater:
    """Give well_yield_BAND_at_least and _at_most, well_distance_m, nearest_well and protection_zone."""
    role, most = (
        "wells" if "wells" in inputs.deliveries else "protection_zones",
        inputs.parameters["water_maps.unknown_yield"],
    )
    wells, coverage = _list_wells(inputs, most), measure_coverage(elements, inputs.deliveries[role])
    lines, shapes = elements["geometry"].to_numpy(), wells["geometry"].to_numpy()
    tree = shapely.STRtree(lines)
    well, element = tree.query(shapes, "dwithin", REACH_M)
    distance = shapely.distance(shapes[well], lines[element])
    band, edge_band = (np.searchsorted(list(BANDS.values()), metres) for metres in (distance, coverage.edge_m))
    columns = pd.DataFrame(index=elements.index)
    for at, name in enumerate(BANDS):
        low, high = (
            np.bincount(element, wells[end].to_numpy()[well] * (band == at), len(lines)) for end in ("low", "high")
        )
        columns[f"well_yield_{name}_at_least"] = low.astype(float)
        columns[f"well_yield_{name}_at_most"] = high + most * (edge_band <= at)  # all that reach past the map's edge
    pairs = pd.DataFrame({"well_distance_m": distance, "nearest_well": wells["name"].to_numpy()[well]}, element)
    nearest = pairs.sort_values("well_distance_m", kind="stable").groupby(level=0).first().reindex(range(len(lines)))
    columns["well_distance_m"] = nearest["well_distance_m"].to_numpy()
    columns["nearest_well"] = nearest["nearest_well"].fillna("").astype("str").to_numpy()
    columns["protection_zone"] = ""
    links, findings = [(role, link_rows(wells, element, well))], coverage.findings
    if "protection_zones" in inputs.deliveries:
        zones = inputs.deliveries["protection_zones"].table.query("type != 'other'")
        zone, element = tree.query(zones["geometry"].to_numpy(), "intersects")
        strictest = np.full(len(lines), len(ZONES))
        np.minimum.at(strictest, element, pd.Index(ZONES).get_indexer(zones["type"])[zone])
        columns["protection_zone"] = np.array([*ZONES, ""])[strictest]
        links.append(("protection_zones", link_rows(zones, element, zone)))
        lonely = _find_zones_without_well(zones, shapes, tree)
        remedy = msg("Add its well to the source of wells, if it is in use.")
        findings += warn_of_rows("zone_without_well", "protection_zones", lonely, NO_WELL, remedy)
    return MappedWater(columns, links, findings, () if role == "wells" else (ZONES_AS_WELLS,))


def _list_wells(inputs: Inputs, most: float) -> pd.DataFrame:
    """Return the wells that count, each with its `geometry` and its yield from `low` to `high`."""
    if "wells" not in inputs.deliveries:
        return inputs.deliveries["protection_zones"].table.query("type == 'S1'").assign(low=0.0, high=most)
    wells = inputs.deliveries["wells"].table.query("counted")
    low, high = wells["counted_yield"], wells["yield_at_most"].fillna(wells["yield"])
    points = shapely.points(wells[["east", "north"]].to_numpy(float))
    return wells.assign(geometry=points, low=low, high=np.maximum(high.where(high >= 0, most), low))


def _find_zones_without_well(zones: pd.DataFrame, wells: np.ndarray, lines: shapely.STRtree) -> pd.DataFrame:
    zones = zones[zones["type"] == "S1"]
    shapes = zones["geometry"].to_numpy()
    beside, served = lines.query(shapes, "dwithin", REACH_M)[0], shapely.STRtree(wells).query(shapes, "dwithin", 100)[0]
    return zones.iloc[np.setdiff1d(beside, served)]
