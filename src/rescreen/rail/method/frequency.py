"""How often each substance is released on an element."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.messages import list_some
from rescreen.rail.method.speeds import find_speed_factor
from rescreen.risk.effects import SUBSTANCES
from rescreen.risk.parameters import Parameters

COUNTED_CLASSES = ("none", "medium", "high")
SWITCH_CLASSES = (*COUNTED_CLASSES, "average")  # the last stands in where switches are not known
TONNES = tuple(f"{substance}_tonnes" for substance in SUBSTANCES)


class Edition(NamedTuple):
    """A published edition of the release rates."""

    name: int
    last_year: int  # of its accident series
    rates: list[float]  # for liquids, in each of COUNTED_CLASSES


def get_edition(parameters: Parameters) -> Edition:
    editions = {row["edition"]: row for row in parameters["rail.editions"]}
    if parameters["rail.edition"] not in editions:
        raise UsageError(
            "rail.edition: there is no such edition. Choose from {editions}.", editions=list_some(editions)
        )
    row = editions[parameters["rail.edition"]]
    return Edition(row["edition"], row["last_year"], [row[name] for name in COUNTED_CLASSES])


def list_class_rates(parameters: Parameters) -> np.ndarray:
    """Return the edition's rate for liquids in each of SWITCH_CLASSES."""
    rates = get_edition(parameters).rates
    return np.append(rates, np.average(rates, weights=parameters["rail.switch_class_shares"]))


def classify_switches(counts: np.ndarray, parameters: Parameters, method: str = "along_track") -> np.ndarray:
    limits = parameters["rail.switch_limits_circle" if method == "circle" else "rail.switch_limits"]
    rank = np.searchsorted(limits, counts, side="left")
    return np.array(SWITCH_CLASSES)[np.where(np.isnan(counts), len(COUNTED_CLASSES), rank)]


def find_detector_factor(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Average the factors of the two directions. A missing distance sorts into the last class."""
    limits, factors = parameters["rail.detector_limits_km"], np.array(parameters["rail.detector_factors"])
    better, worse = (
        factors[np.searchsorted(limits, elements[name].to_numpy(float), side="left")]
        for name in ("detector_better_km", "detector_worse_km")
    )
    return (better + worse) / 2


def find_release_frequencies(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Return the releases a year and 100 m: elements × substances."""
    rate = _find_rate(elements, parameters)
    slow_share = elements["un1017_share"].to_numpy(float)[:, None] * (np.array(SUBSTANCES) == "chlorine")
    speed_factor = find_speed_factor(elements["speed_kmh"].to_numpy(float)[:, None], parameters, slow_share)
    wagons = elements[list(TONNES)].to_numpy(float) / parameters["rail.wagon_loads_t"]
    return rate[:, None] * parameters["rail.rate_shares"] * speed_factor * wagons


def find_liquid_releases(elements: pd.DataFrame, tonnes: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return the releases a year and 100 m of further liquids (elements × liquids), at the rates of petrol."""
    speed_factor = find_speed_factor(elements["speed_kmh"].to_numpy(float), parameters)
    rate = _find_rate(elements, parameters) * parameters["rail.rate_shares"][0] * speed_factor
    return rate[:, None] * tonnes / parameters["rail.wagon_loads_t"][0]


def _find_rate(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    return (
        list_class_rates(parameters)[_code_classes(elements["switch_class"])]
        * elements["trend_factor"].to_numpy(float)
        * elements["normalisation_factor"].to_numpy(float)
        * find_detector_factor(elements, parameters)
    )


def _code_classes(classes: pd.Series) -> np.ndarray:
    codes = pd.Index(SWITCH_CLASSES).get_indexer(classes)
    if (codes < 0).any():
        wrong, known = list_some(classes[codes < 0].unique()), list_some(SWITCH_CLASSES)
        raise UsageError("switch_class cannot be {wrong}. Choose from {known}.", wrong=wrong, known=known)
    return codes
