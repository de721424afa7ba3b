"""Tunnels and lanes from the ways of a map that run alongside each element."""

import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.alongside import pair_alongside
from rescreen.network.elements import is_in_area
from rescreen.road.roles.road_map import ROAD_TYPES
from rescreen.road.supply import Supply, link_rows
from rescreen.screening.mode import Inputs

FROM_MAP = msg("Road tunnels and lanes are estimated from OpenStreetMap (© OpenStreetMap contributors, ODbL).")


def read_map(elements: pd.DataFrame, inputs: Inputs) -> Supply:
    """Give the map's values to the elements whose own sources say nothing."""
    if "road_map" not in inputs.deliveries:
        return Supply()
    delivery, parameters = inputs.deliveries["road_map"], inputs.parameters.select("network")
    pairs = inputs.reuse(
        pair_alongside, *(one["geometry"].to_numpy() for one in (elements, delivery.table)), parameters
    )
    ways, own = delivery.table.iloc[pairs["line"]], elements.iloc[pairs["element"]]
    is_same_class = ways["highway"].map(ROAD_TYPES).to_numpy() == own["road_type"].to_numpy()
    pairs, ways = pairs[is_same_class], ways[is_same_class].set_index(own.index[is_same_class])
    is_tunnel, lanes = (ways["tunnel"] == "yes").groupby(level=0).all(), ways["lanes"].groupby(level=0)
    own = elements.loc[is_tunnel.index]
    # A carriageway without a count may be the wider one.
    widest = lanes.max().clip(lower=own["lanes"].where(lanes.count() < lanes.size(), 0))
    values = {
        "tunnel": is_tunnel.map({True: "yes", False: "no"}).where(own["tunnel"].isna()),
        "lanes": widest.where(own["lanes_mark"] == "default"),
    }
    is_unmatched = not is_in_area(own["east"], own["north"], inputs.area).any()
    message = msg("No way of the map runs alongside an element of its class, so the map is not used.")
    remedy = msg("See that it covers the area, and that the roads have the right road_type.")
    return Supply(
        pd.DataFrame(values).assign(tunnel_mark="estimated", lanes_mark="estimated"),
        (link_rows(delivery, pairs["element"].to_numpy(), pairs["line"].to_numpy()),),
        findings=(Finding("map_unmatched", "warning", message, remedy, "road_map"),) if is_unmatched else (),
    )
