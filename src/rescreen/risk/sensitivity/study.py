"""The two smooth stand-ins of Weng, Reif and Zaugg (2021), for comparison with that study alone.

They say nothing about a real road. Inputs keep the study's numbers: `x[9]` is its x9.
"""

from collections.abc import Iterator
from functools import partial
from typing import TypedDict

import numpy as np
import pandas as pd

from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.risk.sensitivity.measures import (
    Model,
    approximate_sobol,
    find_elasticities,
    sample_sobol,
    share_elasticities,
)

Variables = dict[int, np.ndarray]


class Study(TypedDict):
    value: float
    spread: float  # the share by which each input varies
    inputs: list[dict[str, float | str]]
    gaps: dict[str, float]
    variant_gaps: dict[str, float] | None


def expect_polluted_area(inputs: np.ndarray, parameters: Parameters, is_variant: bool = False) -> np.ndarray:
    """Return km² a year and 100 m. The variant moves one bracket, as the study may have done."""
    x = dict(enumerate(inputs, 1))
    limited, total = x[13] * x[14], np.zeros(inputs.shape[1])
    for chance, mass, share, _ in _list_releases(x):
        retained = (1 - x[19]) * x[20] * (1 + share)
        overflow = x[23] * (1 - x[24]) + (1 - 2 * x[23]) * (share - x[24])
        loose = x[21] * x[22] + x[21] * (1 - 2 * x[22]) * share + (1 - 2 * x[21]) * overflow
        area = mass / parameters["sensitivity.study_tonnes_per_km2"]
        total += chance * (
            x[9] * (limited + (1 - x[13]) * share * area)
            + (1 - x[9]) * x[10] * (limited + (1 - x[13]) * retained * area)
            + (1 - x[9]) * (1 - x[10]) * (limited * (area if is_variant else 1) + (1 - x[13]) * loose * area)
        )
    return _count_releases(x) * total


def expect_lost_yield(inputs: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return the wells' yield times their outage, in l/min × months, a year and 100 m."""
    x = dict(enumerate(inputs, 1))
    total = np.zeros(inputs.shape[1])
    for chance, mass, share, pool in _list_releases(x):
        volume = (1 - share) * mass / parameters["sensitivity.study_density"] - pool * x[21] * x[22]
        outage = x[23] * np.maximum(volume, 0) ** parameters["sensitivity.study_outage_exponent"]
        total += chance * (x[13] * x[14] + (1 - 2 * x[13]) * outage)
    return _count_releases(x) * x[9] * x[10] * total


def recompute_study(name: str, parameters: Parameters) -> Study:
    """Rank the inputs of "surface_water" or "groundwater", and say how far the published table is."""
    variables = parameters.table(f"sensitivity.study_{name}")
    function = expect_lost_yield if name == Harm.GROUNDWATER else expect_polluted_area
    model = partial(function, parameters=parameters)
    ranking, variant_gaps = rank_study(model, variables, parameters), None
    if name == Harm.SURFACE_WATER:
        variant_gaps = measure_gaps(_measure_locally(partial(model, is_variant=True), variables))
    return {
        "value": float(model(variables[["base"]].to_numpy(float))[0]),
        "spread": parameters["sensitivity.study_spread"],
        "inputs": ranking.to_dict("records"),
        "gaps": measure_gaps(ranking),
        "variant_gaps": variant_gaps,
    }


def rank_study(model: Model, variables: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Put both measures, in per cent, beside the published ones of a table of variables."""
    base, low, high = (variables[name].to_numpy(float) for name in ("base", "stated_low", "stated_high"))
    spread, runs = parameters["sensitivity.study_spread"], parameters["sensitivity.study_runs"]
    ranking = _measure_locally(model, variables).assign(
        sampled_sobol_percent=100 * sample_sobol(model, base * (1 - spread), base * (1 + spread), runs)[0],
        stated_sobol_percent=100 * sample_sobol(model, low, high, runs)[0],
    )
    return ranking.sort_values("sobol_percent", key=lambda share: -share.round(6), kind="stable")


def measure_gaps(ranking: pd.DataFrame) -> dict[str, float]:
    """Return each measure's largest distance from the published table, in percentage points."""
    return {
        name: float((ranking[f"{name}_percent"].abs() - ranking[f"published_{name}_percent"]).abs().max())
        for name in ("derivative", "sobol")
    }


def _measure_locally(model: Model, variables: pd.DataFrame) -> pd.DataFrame:
    elasticities = find_elasticities(model, variables["base"].to_numpy(float))
    return variables.assign(
        derivative_percent=100 * share_elasticities(elasticities), sobol_percent=100 * approximate_sobol(elasticities)
    )


def _count_releases(x: Variables) -> np.ndarray:
    return 365 * x[1] * x[2] * x[3] * x[4] * x[5] * x[6]


def _list_releases(x: Variables) -> Iterator[tuple[np.ndarray, ...]]:
    """Yield the probability, mass, run-off share and (for groundwater) pool area of each kind."""
    yield x[7] * x[8], x[11], x[15], x[19]
    yield x[7] * (1 - x[8]), x[11], x[16], x[19]
    yield (1 - x[7]) * x[8], x[12], x[17], x[20]
    yield (1 - x[7]) * (1 - x[8]), x[12], x[18], x[20]
