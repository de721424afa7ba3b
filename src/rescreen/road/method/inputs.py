"""The method's inputs: their choices and defaults, and their form as arrays."""

import numpy as np
import pandas as pd

from rescreen.errors import DataError
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.risk.parameters import Parameters
from rescreen.risk.water import inputs as water

Arrays = dict[str, np.ndarray]  # one value an element; a choice is its position in CHOICES, or -1

RING_EDGES_M = (0, 50, 200, 500)
RINGS = ("0_50", "50_200", "200_500")
PERIODS = ("work", "rest")
CHOICES = {
    "road_type": ("motorway", "expressway", "main_road"),
    "restraint": ("none", "h1", "h2", "embankment", "concrete_wall", "cutting"),
    "cross_section": ("open", "noise_walls", "cutting"),
    "side_access": ("good", "limited", "poor"),
    **water.CHOICES,
}
GOODS_SHARES = ("petrol_share", "propane_share", "chlorine_share", "epichlorohydrin_share")
TRAFFIC_SHARES = ("traffic_share_work", "traffic_share_rest")
DENSITIES = tuple(f"{who}_{ring}" for who in ("residents", "jobs") for ring in RINGS)
EXTRAS = tuple(
    f"extra_{where}_{period}_{ring}" for period in PERIODS for where in ("outdoors", "indoors") for ring in RINGS[:2]
)
FAR_EXTRAS = [name.replace(RINGS[0], RINGS[2]) for name in EXTRAS[::2]]  # only a what-if has these
WELL_YIELDS = water.WELL_YIELDS
REQUIRED = ("road_type", "lanes", "aadt", *DENSITIES)
PEOPLE_INPUTS = (
    *("road_type", "lanes", "aadt", "heavy_share", "dangerous_share", *GOODS_SHARES, "accident_factor"),
    *("rate_factor", "transport_share_work", *DENSITIES, *EXTRAS, *TRAFFIC_SHARES),
    *("restraint", "cross_section", "side_access"),
)
WATER_INPUTS = water.WATER_INPUTS
INPUTS = (*PEOPLE_INPUTS, *WATER_INPUTS)


def list_defaults(parameters: Parameters) -> dict[str, float | str]:
    """Return the value of each input that has one when it is left empty."""
    stated = {
        name: parameters[f"{group}.{name}"]
        for name in INPUTS
        for group in ("road", "water")
        if f"{group}.{name}" in parameters
    }
    return stated | dict.fromkeys(EXTRAS, 0.0) | {"rate_factor": 1.0}


def encode(table: pd.DataFrame, parameters: Parameters) -> Arrays:
    """Turn a table into arrays. An absent column or an empty cell takes the default, if there is one."""
    defaults = list_defaults(parameters)
    empty, far = pd.Series(np.nan, table.index), table.columns.intersection(FAR_EXTRAS)
    return {name: _encode_column(name, table.get(name, empty), defaults.get(name)) for name in (*INPUTS, *far)}


def _encode_column(name: str, column: pd.Series, default: float | str | None) -> np.ndarray:
    if name not in CHOICES:
        values = column.to_numpy(float, na_value=np.nan)
        return values if default is None else np.where(np.isnan(values), default, values)
    codes, found = pd.factorize(column)
    positions = {choice: position for position, choice in enumerate(CHOICES[name])}
    if unknown := [value for value in found if value and value not in positions]:
        message = msg("{values} is unknown.", values=list_some(unknown))
        raise DataError(Finding("choice", "blocking", message, advise_choices(name), column=name))
    fallback = positions.get(str(default), -1)
    return np.array([*(positions.get(value, fallback) for value in found), fallback], np.int8)[codes]


def advise_choices(name: str) -> str:
    return msg("Write one of: {choices}.", choices=", ".join(CHOICES[name]))


def is_choice(inputs: Arrays, name: str, choice: str) -> np.ndarray:
    return inputs[name] == CHOICES[name].index(choice)


def is_missing(inputs: Arrays, name: str) -> np.ndarray:
    return inputs[name] < 0 if name in CHOICES else np.isnan(inputs[name])


def list_water_gaps(inputs: Arrays) -> Arrays:
    """Say for each required water input which elements need it and lack it."""
    is_falling = is_choice(inputs, "terrain", "falling")
    is_near = ~is_missing(inputs, "water_distance") & ~is_choice(inputs, "water_distance", ">200")
    has_no_yield = np.all([is_missing(inputs, name) for name in WELL_YIELDS], axis=0)
    return {
        **{name: is_missing(inputs, name) for name in ("terrain", "drainage", "wells")},
        "water_distance": is_falling & is_missing(inputs, "water_distance"),
        "slope": is_falling & is_near & is_missing(inputs, "slope"),
        WELL_YIELDS[0]: is_choice(inputs, "wells", "yes") & has_no_yield,
    }


def has_water(inputs: Arrays) -> np.ndarray:
    return ~np.any(list(list_water_gaps(inputs).values()), axis=0)


def encode_known(table: pd.DataFrame, parameters: Parameters) -> Arrays:
    """Encode a table, and add `is_known` and `has_water`: only such elements' results count."""
    inputs = encode(table, parameters)
    is_known = ~np.any([is_missing(inputs, name) for name in REQUIRED], axis=0)
    if "unknown_reason" in table:
        is_known &= (table["unknown_reason"].fillna("") == "").to_numpy()
    stand_ins = {name: np.where(is_known, inputs[name], 0) for name in REQUIRED}  # keep NaN out of the sums
    is_complete = is_known & has_water(inputs)
    stand_ins |= {name: np.maximum(inputs[name], 0) for name in ("water_distance", "slope")}
    return inputs | stand_ins | {"is_known": is_known, "has_water": is_complete}
