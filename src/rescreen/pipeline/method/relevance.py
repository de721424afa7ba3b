"""The relevance matrices: which objects and roads must be calculated beside which pipes.

Each function takes pairs of a pipe (`diameter_mm`, `pressure_bar`) and an object at `distance_m`.
"""

import numpy as np
import pandas as pd

from rescreen.risk.parameters import Parameters

MM_PER_INCH = 25.4
MATRIX_OF_KIND = {"venue": "venue", "hotel": "venue", "gathering": "gathering"}


def find_nominal_inches(diameter_mm: pd.Series) -> np.ndarray:
    """Return the trade size: 273 mm are 10.75 inches and a 10-inch pipe, 711 mm just short of 28."""
    return np.floor(diameter_mm.to_numpy(float) / MM_PER_INCH + 0.05)


def judge_objects(pairs: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Say which pairs count, by `kind` and `persons`. A kind without a matrix always does."""
    counts = np.ones(len(pairs), bool)
    persons = pairs["persons"].to_numpy(float)
    for kind, name in MATRIX_OF_KIND.items():
        small, medium, large = parameters[f"pipeline.{name}_classes"]
        cells = _find_rows(pairs, parameters.table(f"pipeline.{name}_matrix"), otherwise=np.inf)
        within_m = np.where(persons >= medium, cells["medium_within_m"], cells["small_within_m"])
        is_relevant = (persons > large) | ((persons >= small) & (pairs["distance_m"].to_numpy() <= within_m))
        counts = np.where(pairs["kind"] == kind, is_relevant, counts)
    return counts


def judge_roads(pairs: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Say which pairs count, by `aadt` and `certain_death_m`. An uncounted road may be a busy one."""
    cells = _find_rows(pairs, parameters.table("pipeline.road_matrix"), otherwise=-np.inf)
    is_busy = pairs["aadt"].fillna(np.inf).to_numpy() > cells["vehicles_above"].to_numpy()
    return is_busy & (pairs["distance_m"] < pairs["certain_death_m"]).to_numpy()


def _find_rows(pipes: pd.DataFrame, matrix: pd.DataFrame, otherwise: float) -> pd.DataFrame:
    """Return for each pipe the first row of at least its size and pressure, or one full of `otherwise`."""
    matrix = matrix.astype(float).fillna({"pressure_bar": np.inf})
    is_large = find_nominal_inches(pipes["diameter_mm"])[:, None] <= matrix["inches"].to_numpy()
    fits = is_large & (pipes["pressure_bar"].to_numpy()[:, None] <= matrix["pressure_bar"].to_numpy())
    matrix.loc[len(matrix)] = otherwise
    return matrix.iloc[np.where(fits.any(axis=1), fits.argmax(axis=1), -1)]


def find_consultation_distances(pipes: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    is_wide = (find_nominal_inches(pipes["diameter_mm"]) >= parameters["pipeline.wide_zone_inches"]) & (
        pipes["pressure_bar"].to_numpy() >= parameters["pipeline.wide_zone_pressure"]
    )
    return np.where(is_wide, parameters["pipeline.wide_zone_distance"], parameters["pipeline.zone_distance"])
