"""How often each event reaches the site, and what share of the people it kills."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.risk.parameters import Parameters

PLACES = ("outdoors", "indoors")


@dataclass(frozen=True)
class Events:
    names: list[str]
    frequency: np.ndarray  # a year
    direction: np.ndarray  # the share of the surroundings that is hit
    lethality: np.ndarray  # events × bands × places


def list_bands(parameters: Parameters) -> dict[str, float]:
    """Return each band's name, such as '0-25', and its outer limit."""
    bands = sorted({(row["from_m"], row["to_m"]) for row in parameters["site.lethality"]})
    inner, outer = [band[0] for band in bands], [band[1] for band in bands]
    if inner != [0, *outer[:-1]] or any(start >= end for start, end in bands):
        raise UsageError("site.lethality: the bands must begin at 0 and follow on without gap or overlap.")
    return {f"{start:g}-{end:g}": end for start, end in bands}


def build_events(wagons: Mapping[str, float], parameters: Parameters) -> Events:
    """Return the events that a year's wagons, by RID class, cause. Other classes are of no account."""
    rates = list_rates(parameters)
    names = list(rates)
    table = _look_up(parameters, "site.events", ["event"], [(name,) for name in names])
    if (table.direction_divisor < 1).any():
        raise UsageError("site.events: a direction_divisor is under 1. Write 1 for an event all round.")
    per_km = [sum(wagons.get(name, 0) for name in classes) * rate for classes, rate in rates.values()]
    frequency = np.array(per_km) * table.reach_km.to_numpy(float)
    direction = 1 / table.direction_divisor.to_numpy(float)
    return Events(names, frequency, direction, _read_lethality(names, parameters))


def list_rates(parameters: Parameters) -> dict[str, tuple[tuple[str, ...], float]]:
    """Return the classes that cause each event, and its rate per wagon-km."""
    p = {name.removeprefix("site."): value for name, value in parameters.select("site").items()}
    leak = p["gas_accident_rate"] * p["gas_leak_probability"]
    accident = p["derailment_rate"] * p["derailed_share"] + p["collision_rate"] * p["collided_share"]
    fire = p["petrol_share"] * accident * p["pool_ignition_probability"]
    return {
        "explosion_large": (("1.1",), p["explosion_rate"]),
        "jet_fire": (("2.1",), leak * p["jet_fire_share"]),
        "flash_fire": (("2.1",), leak * p["flash_fire_share"]),
        "cloud_explosion": (("2.1",), leak * p["cloud_explosion_share"]),
        "bleve": (("2.1",), leak * p["bleve_share"] * p["bleve_not_evacuated"]),
        "toxic_medium": (("2.3",), p["toxic_release_rate"] * (1 - p["toxic_large_share"])),
        "toxic_large": (("2.3",), p["toxic_release_rate"] * p["toxic_large_share"]),
        "pool_medium": (("3",), fire * p["pool_medium_probability"]),
        "pool_large": (("3",), fire * p["pool_large_probability"]),
        "oxidiser_explosion": (("5", "5.1", "5.2"), p["oxidiser_explosion_rate"]),
    }


def _read_lethality(names: list[str], parameters: Parameters) -> np.ndarray:
    keys = [(name, limit) for name in names for limit in list_bands(parameters).values()]
    shares = _look_up(parameters, "site.lethality", ["event", "to_m"], keys)[list(PLACES)].to_numpy(float)
    if (shares > 1).any():
        raise UsageError("site.lethality: a share is over 1. Write 50 % as 0.5.")
    return shares.reshape(len(names), -1, len(PLACES))


def _look_up(parameters: Parameters, name: str, by: list[str], keys: list[tuple]) -> pd.DataFrame:
    """Return a table's rows in the order of the keys. A row left out must not count as no risk."""
    table = parameters.table(name).dropna()
    found = list(table[by].itertuples(index=False, name=None))
    for key in keys:
        if found.count(key) != 1:
            row = ", ".join(f"{column} = {value}" for column, value in zip(by, key, strict=True))
            raise UsageError("{name}: give exactly one full row with {row}.", name=name, row=row)
    return table.iloc[[found.index(key) for key in keys]]
