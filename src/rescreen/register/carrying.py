"""Official results for water, carried forward by how much more often a substance is released now."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import COLOURS
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Screened

FLAGS = {"carried_forward": msg("The result for water is the official one, carried forward to today's traffic")}


def measure_growth(now: pd.Series, then: pd.Series, step: float) -> np.ndarray:
    """Return the least and the most that now / then can be. The register has rounded `then` to whole steps.

    What still rounds to the same has not changed, and what was not stated may have changed by any factor.
    """
    new, old = now.to_numpy(float), then.to_numpy(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        growth = np.array([new / np.maximum(old, step / 2), new / old])
    growth[:, np.abs(new - old) <= step / 2 * (1 + 1e-9)] = 1
    return np.where(np.isnan(growth), np.array([[0], [np.inf]]), growth)


def carry_water(
    screened: Screened, elements: pd.DataFrame, growths: Mapping[Harm, Sequence[np.ndarray]], parameters: Parameters
) -> Screened:
    """Put the official results, grown with each substance's releases, in the place of our own for water.

    A harm that they assess anywhere is assessed everywhere, so it is unbounded where neither has a result.
    """
    is_known, bounds, curves = screened.results["exceedance"].notna().to_numpy(), dict(screened.bounds), screened.curves
    is_carried = np.zeros((len(growths), len(elements)), bool)
    for row, (harm, own) in enumerate(growths.items()):
        if elements["official_harms"].str.contains(harm).any():
            scaled = _scale(elements, harm, own, parameters)
            carried = Bounds(np.where(is_known, scaled.at_least, np.nan), np.where(is_known, scaled.at_most, np.nan))
            unbounded = Bounds(np.where(is_known, 0, np.nan), np.full(len(elements), np.nan))
            bounds[harm], is_carried[row] = (
                carried.over(bounds.get(harm, unbounded).over(unbounded)),
                carried.is_assessed,
            )
            names = [name for name in curves["curve"].unique() if Harm.of_curve(name) is harm]
            curves = curves[
                ~(curves["curve"].isin(names) & curves["element_id"].isin(elements["element_id"][is_carried[row]]))
            ]
    results = screened.results.assign(
        water_carried_from=elements["official_date"].where(is_carried.any(axis=0), ""),
        flag_carried_forward=is_carried.any(axis=0),
    )
    if "to_survey" in results:
        results["to_survey"] = results["to_survey"].mask(is_carried.all(axis=0), "")
    return Screened(results, curves.reset_index(drop=True), bounds)


def _scale(elements: pd.DataFrame, harm: Harm, growths: Sequence[np.ndarray], parameters: Parameters) -> Bounds:
    """Scale the official factor, or its colour's limits, by the least and the most growth of any substance."""
    limits = np.array([0, *parameters["criteria.colour_limits"], np.inf, np.nan])
    rank = pd.Index(COLOURS).get_indexer(elements[f"official_colour_{harm}"])
    value = elements[f"official_exceedance_{harm}"].to_numpy(float)
    low = np.where(rank == COLOURS.index("unknown"), np.nan, np.nextafter(limits[rank], 2 * limits[rank]))
    least = np.nan_to_num(np.fmin.reduce([growth[0] for growth in growths]), nan=0)
    most = np.fmax.reduce([growth[1] for growth in growths])
    with np.errstate(invalid="ignore"):
        at_most = np.where(np.isnan(value), limits[rank + 1], value) * most
    return Bounds(np.where(np.isnan(value), low, value) * least, np.where(np.isfinite(at_most), at_most, np.nan))
