"""Inputs that a user sets for stretches in `road_attributes`."""

import numpy as np

from rescreen.road.layout import Layout
from rescreen.road.method.inputs import CHOICES, INPUTS
from rescreen.road.supply import Supply
from rescreen.screening.attributes import Order, Routes, lay_stretches
from rescreen.screening.mode import Inputs

# Which of two values is the more cautious: the larger number and the earlier choice, but for these.
SMALLER = ("groundwater_depth", "basin_volume", "oil_volume")
LATER = ("road_type", "side_access", "slope", "drainage", "response_time", "storm_overflow", "wells", "flow_direction")
WORST_FIRST: dict[str, Order] = {
    **{name: name not in SMALLER for name in (*INPUTS, "segment")},
    **{name: choices[::-1] if name in LATER else choices for name, choices in CHOICES.items()},
    "tunnel": ("no", "yes"),
}


def read_stretches(layout: Layout, km: np.ndarray, inputs: Inputs) -> Supply:
    if "road_attributes" not in inputs.deliveries:
        return Supply()
    places = layout.elements[[]].assign(element=np.arange(len(km)), route=layout.elements["road"], km=km)
    routes = Routes(layout.elements, places, layout.pieces, inputs.parameters["road.stretch_reach_m"])
    stated = lay_stretches(inputs.deliveries["road_attributes"], "road", routes, WORST_FIRST, inputs)
    return Supply(stated.values, stated.links, findings=stated.findings)
