"""Completing the inputs of elements with defaults and marks."""

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.risk.parameters import Parameters
from rescreen.risk.water.gaps import BOUNDED_DEFAULTS, has_maps
from rescreen.road.columns import COLUMNS
from rescreen.road.method import inputs as road
from rescreen.screening.mode import MARKS

ONLY_PEOPLE = msg("Only people were assessed on roads without water inputs: water is unknown there.")
FILLED = (*(name for name in road.INPUTS if name not in road.DENSITIES), "tunnel")
MISSING, DEFAULT, GIVEN = range(3)


def fill_defaults(given: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Give every input but the densities a column and a mark. Water defaults need some water input."""
    defaults, has_water = road.list_defaults(parameters) | {"tunnel": "no"}, has_some_water(given)
    if has_maps(given):
        defaults, has_water = (
            {name: one for name, one in defaults.items() if name not in BOUNDED_DEFAULTS},
            np.ones(len(given), bool),
        )
    filled = {}
    states: road.Arrays = {}  # by mark: one that several inputs share takes the highest
    for name in FILLED:
        is_given = given[name].notna().to_numpy() if name in given else np.zeros(len(given), bool)
        is_default = ~is_given & (name in defaults) & (has_water | (name not in road.WATER_INPUTS))
        dtype = "str" if name in (*road.CHOICES, "tunnel") else float
        filled[name] = _choose([None, defaults.get(name)], is_default, dtype)
        if is_given.any():
            filled[name] = given[name].astype(dtype).where(is_given, filled[name])
        mark = COLUMNS[name].mark
        states[mark] = np.maximum(GIVEN * is_given + DEFAULT * is_default, states.get(mark, MISSING))
    filled |= {mark: _name_states(state, given.get(mark)) for mark, state in states.items()}
    kept = given.drop(columns=list(filled), errors="ignore")
    return pd.concat([kept, pd.DataFrame(filled, given.index)], axis=1)


def has_some_water(table: pd.DataFrame) -> np.ndarray:
    return table[table.columns.intersection(road.WATER_INPUTS)].notna().to_numpy().any(axis=1)


def _name_states(state: np.ndarray, own: pd.Series | None) -> pd.Series | pd.api.extensions.ExtensionArray:
    """Return marks. A given value is measured, unless it comes with a mark of its own."""
    marks = _choose(["missing", "default", "measured"], state, "str")
    return marks if own is None else own.astype("str").where((state == GIVEN) & own.isin(MARKS), marks)


def _choose(values: list, positions: np.ndarray, dtype: object) -> pd.api.extensions.ExtensionArray:
    """Look values up by position, which for text is many times faster than `np.where`."""
    return pd.Series(values, dtype=dtype).array.take(positions.astype(int))
