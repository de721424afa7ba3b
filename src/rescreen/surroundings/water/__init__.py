"""Waters, slopes, wells and protection zones beside a network: the one place where every mode gets them."""

import pandas as pd

from rescreen.screening.mode import Inputs
from rescreen.surroundings.water.mapped import MappedWater
from rescreen.surroundings.water.surface import gather_surface_water
from rescreen.surroundings.water.wells import gather_wells

__all__ = ["PARAMETER_GROUPS", "ROLES", "MappedWater", "gather_water"]

ROLES = ("waters", "terrain", "wells", "protection_zones")
PARAMETER_GROUPS = ("water_maps",)


def gather_water(elements: pd.DataFrame, inputs: Inputs) -> MappedWater:
    """Measure from each element's whole line. Without a map of water there are no columns."""
    steps = {gather_surface_water: ROLES[:2], gather_wells: ROLES[2:]}
    parts = [step(elements, inputs) for step, roles in steps.items() if inputs.deliveries.keys() & set(roles)]
    return MappedWater(
        pd.concat([pd.DataFrame(index=elements.index), *(one.columns for one in parts)], axis=1),
        [link for one in parts for link in one.links],
        tuple(finding for one in parts for finding in one.findings),
        tuple(sentence for one in parts for sentence in one.assumptions),
    )
