"""Speed classes, and the factor by which speed changes the release rate."""

import numpy as np
import pandas as pd

from rescreen.risk.parameters import Parameters

SERIES = ["line", "direction", "category"]  # the ranges of one series follow each other


def order_ranges(rows: pd.DataFrame) -> pd.DataFrame:
    """Sort a table of speeds along its series, and add the `reached_km` of the rows before each.

    A row without `from_km` begins where the one before ends, and the first where its line begins.
    """
    rows = rows.sort_values([*SERIES, "to_km", "from_km"], kind="stable")
    rows = rows.assign(from_km=rows["from_km"].fillna(rows.groupby(SERIES)["to_km"].shift()).fillna(-np.inf))
    rows = rows.sort_values([*SERIES, "from_km", "to_km"], kind="stable")
    series = [rows[name] for name in SERIES]
    return rows.assign(reached_km=rows["to_km"].groupby(series).cummax().groupby(series).shift())


def classify_speeds(
    minimum: np.ndarray, mean: np.ndarray, maximum: np.ndarray, parameters: Parameters, method: str = "mean"
) -> np.ndarray:
    """Return each element's class in km/h, or NaN where it has no speed."""
    if method == "uniform":
        return np.full(len(mean), float(parameters["rail.uniform_speed_kmh"]))
    speed = np.round({"minimum": minimum, "mean": mean, "maximum": maximum}[method], 6)
    classes = np.sort(np.asarray(parameters["rail.speed_classes_kmh"], dtype=float))
    nearest = classes[np.searchsorted((classes[:-1] + classes[1:]) / 2, speed, side="left")]
    for row in parameters["rail.speed_exceptions"] if method == "mean" else ():
        is_listed = (minimum == row["min_kmh"]) & (maximum == row["max_kmh"]) & (speed == row["mean_kmh"])
        nearest[is_listed] = row["class_kmh"]
    return np.where(np.isnan(speed), np.nan, nearest)


def find_speed_factor(
    speed_kmh: np.ndarray, parameters: Parameters, un1017_share: float | np.ndarray = 0.0
) -> np.ndarray:
    """Return K. An unknown speed takes the network's mean, and the share of UN 1017 runs slowly."""
    rows = sorted((row["speed_kmh"], row["factor"]) for row in parameters["rail.speed_factors"])
    speeds, factors = np.array(rows, dtype=float).T
    free = np.interp(speed_kmh, speeds, factors)
    free = np.where(np.isnan(speed_kmh), parameters["rail.mean_speed_factor"], free)
    slow = np.interp(np.fmin(speed_kmh, parameters["rail.un1017_speed_kmh"]), speeds, factors)
    return un1017_share * slow + (1 - un1017_share) * free
