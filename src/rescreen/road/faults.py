"""Inputs of an element that contradict each other, or are incomplete."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.risk.parameters import Parameters
from rescreen.risk.water.gaps import has_maps
from rescreen.road.defaults import has_some_water
from rescreen.road.method import inputs as road

AT_ODDS = msg("its inputs contradict each other")
SUM_SLACK = 1e-9
YIELD = msg("at least one yield")


class Fault(NamedTuple):
    """The elements with one kind of faulty input."""

    is_faulty: np.ndarray
    column: str
    message: str
    remedy: str


def encode_stated(table: pd.DataFrame, parameters: Parameters) -> road.Arrays:
    """Encode the inputs. With maps, an empty volume stays empty, as it is then bounded and not 0."""
    inputs = road.encode(table, parameters)
    if has_maps(table):
        inputs["basin_volume"] = table.reindex(columns=["basin_volume"]).to_numpy(float).ravel()
    return inputs


def list_faults(inputs: road.Arrays) -> Iterator[Fault]:
    for names in (road.GOODS_SHARES, road.TRAFFIC_SHARES):
        message = msg("{shares} exceeds 1, with the defaults of empty cells.", shares=" + ".join(names))
        is_over = np.sum([inputs[name] for name in names], axis=0) > 1 + SUM_SLACK
        yield Fault(is_over, names[0], message, msg("Give shares that sum to at most 1."))
    is_fast = road.is_choice(inputs, "drainage", "outfall") & road.is_choice(inputs, "basin", "fast")
    is_over = is_fast & (inputs["oil_volume"] > inputs["basin_volume"])
    yield Fault(is_over, "oil_volume", msg("oil_volume exceeds basin_volume."), msg("Give 0 to basin_volume, in m³."))


def list_water_faults(table: pd.DataFrame, inputs: road.Arrays) -> Iterator[Fault]:
    """Find the elements that have some water inputs but lack a required one."""
    has_some = has_some_water(table)
    for name, is_gap in road.list_water_gaps(inputs).items():
        allowed = msg("one of {choices}", choices=", ".join(road.CHOICES[name])) if name in road.CHOICES else YIELD
        remedy = msg("Give {allowed}, or leave all water inputs empty.", allowed=allowed)
        yield Fault(has_some & is_gap, name, msg("The water inputs lack {name}.", name=name), remedy)
