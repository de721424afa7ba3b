"""The exclusion criteria, by which a harmless road may skip the screening, and their limit line."""

import numpy as np
import pandas as pd

from rescreen.risk.criteria import convert_index_to_deaths
from rescreen.risk.parameters import Parameters
from rescreen.road.method.inputs import Arrays, is_choice
from rescreen.road.method.water import has_run_off, sum_well_yield

VERDICTS = ["not shown", "met", "unknown"]


def judge_exclusion(inputs: Arrays, parameters: Parameters) -> dict[str, pd.api.extensions.ExtensionArray]:
    """Return one of VERDICTS for people, surface water and groundwater."""
    is_quiet = inputs["aadt"] <= parameters["road.exclusion_aadt"]
    is_dry = ~has_run_off(inputs) & ~is_choice(inputs, "drainage", "outfall")
    has_no_well = sum_well_yield(inputs) == 0
    return {
        "exclusion_people": _name_verdicts(is_quiet, inputs["is_known"]),
        "exclusion_surface_water": _name_verdicts(is_quiet | is_dry, inputs["has_water"]),
        "exclusion_groundwater": _name_verdicts(is_quiet | has_no_well, inputs["has_water"]),
    }


def find_limit_share(deaths: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Return the limit line as a share of the acceptability line: it falls away from it, then follows it."""
    start, bend = convert_index_to_deaths(np.array(parameters["road.limit_line_index"]))
    first, last = parameters["road.limit_line_share"]
    return first * (np.clip(deaths, start, bend) / start) ** (np.log(last / first) / np.log(bend / start))


def _name_verdicts(is_met: np.ndarray, is_assessed: np.ndarray) -> pd.api.extensions.ExtensionArray:
    return pd.array(VERDICTS, "str").take(np.where(is_assessed, is_met, VERDICTS.index("unknown")))
