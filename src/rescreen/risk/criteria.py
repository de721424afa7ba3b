"""The acceptability line, the exceedance factor and the colours, which every mode shares."""

import numpy as np
import pandas as pd

from rescreen.risk.curves import Curves
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters

COLOURS = ("green", "yellow", "orange", "red", "unknown")
SLACK = 1e-9  # so that 10 deaths computed as 9.999999999999998 still count


def convert_index_to_deaths(index: np.ndarray) -> np.ndarray:
    """Put a severity index, 0.3 × log10(deaths), on the scale of deaths."""
    return 10 ** (index / 0.3)


def rate_points(deaths: np.ndarray, frequency: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return each point's frequency over the line's, or 0 where the damage is not severe."""
    severe = parameters["criteria.severe_deaths"]
    ratio = frequency * (deaths / severe) ** parameters["criteria.line_slope"]
    return np.where(deaths >= severe - SLACK, ratio / parameters["criteria.line_frequency"], 0.0)


def rate_table(points: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Rate the rows of a table with `curve`, `extent` and `frequency`, whether they are of people or of water."""
    deaths = points["extent"].to_numpy(float, copy=True)
    is_index = points["curve"].isin([one for one in points["curve"].unique() if Harm.of_curve(one).is_water]).to_numpy()
    deaths[is_index] = convert_index_to_deaths(deaths[is_index])
    return rate_points(deaths, points["frequency"].to_numpy(), parameters)


def find_exceedance(curves: Curves, parameters: Parameters) -> np.ndarray:
    """Return the exceedance factor of each curve of deaths."""
    return rate_points(curves.extent, curves.frequency, parameters).max(axis=1, initial=0.0)


def assign_colours(exceedance: np.ndarray, parameters: Parameters) -> np.ndarray:
    return np.array(COLOURS, dtype=object)[rank_colours(exceedance, parameters)]


def rank_colours(exceedance: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return positions in COLOURS. A limit itself has the milder colour, and a missing factor is unknown."""
    exceedance = np.asarray(exceedance, dtype=float)
    rank = np.searchsorted(parameters["criteria.colour_limits"], exceedance, side="left")
    return np.where(np.isnan(exceedance), COLOURS.index("unknown"), rank)
