"""The people beside the track, estimated from what the land is used for."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rescreen.errors import UsageError
from rescreen.risk.parameters import Parameters

PERIODS = ("day", "night")


def list_land_uses(parameters: Parameters) -> dict[str, dict[str, Any]]:
    table = parameters.table("site.land_uses")
    shares = table[["day_presence", "night_presence", "outdoor_share"]].astype(float)
    if not (shares <= 1).all(axis=None) or table["persons_per_unit"].isna().any():
        raise UsageError("site.land_uses: a number is missing, or a share is over 1. Write 10 % as 0.1.")
    return {row["use"]: row for row in parameters["site.land_uses"]}


def spread_persons(persons: np.ndarray, use: Mapping[str, Any]) -> np.ndarray:
    """Turn those who live or work in each band into those present, as periods × bands × places."""
    presence = np.array([use[f"{period}_presence"] for period in PERIODS], float)
    places = np.array([use["outdoor_share"], 1 - use["outdoor_share"]], float)
    return presence[:, None, None] * persons[:, None] * places


def estimate_people(use: Mapping[str, Any], quantity: float, distance_m: float, limits_m: list[float]) -> np.ndarray:
    """Return the people of one use. A distance on a limit is in the nearer band; beyond the last, nobody counts."""
    is_here = np.arange(len(limits_m)) == np.searchsorted(limits_m, distance_m, side="left")
    return spread_persons(is_here * quantity * use["persons_per_unit"], use)
