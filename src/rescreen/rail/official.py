"""How much more often a liquid is released on a railway than when its official results were found."""

import numpy as np
import pandas as pd

from rescreen.rail.corridors import sum_corridor
from rescreen.rail.method.frequency import SWITCH_CLASSES, list_class_rates
from rescreen.register.carrying import carry_water, measure_growth
from rescreen.register.names import WATER_TRAFFIC
from rescreen.risk.harms import WATER_HARMS
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Screened

*LIQUIDS, TOTAL = WATER_TRAFFIC["rail"]


def carry_official(screened: Screened, elements: pd.DataFrame, parameters: Parameters) -> Screened:
    """Carry water forward by the corridor's tonnes and the rates. Speed and switches count as they did then."""
    rates, total = _grow_rates(elements, parameters), _grow_tonnes(elements, TOTAL)
    growths = []
    for name in LIQUIDS:
        is_delivered = elements["delivered_tonnes"].str.contains(name).to_numpy(bool)
        is_absent = (elements[f"official_{name}"] == 0).to_numpy() & ~(
            is_delivered & (_sum_tonnes(elements, name) >= 0.5)
        )
        growths.append(np.where(is_absent, np.nan, np.where(is_delivered, _grow_tonnes(elements, name), total)))
    growths[0] = np.where(np.isnan(growths).all(axis=0), total, growths[0])
    return carry_water(screened, elements, {harm: [rates * one for one in growths] for harm in WATER_HARMS}, parameters)


def _sum_tonnes(elements: pd.DataFrame, name: str, skip_unknown: bool = True) -> np.ndarray:
    return sum_corridor(elements, elements.reindex(columns=[name]).to_numpy(float), skip_unknown).ravel()


def _grow_tonnes(elements: pd.DataFrame, name: str) -> np.ndarray:
    """Return the least and the most growth. Beside a line whose tonnes are not known, there is no most."""
    least, most = (pd.Series(_sum_tonnes(elements, name, skips)) for skips in (True, False))
    then = elements[f"official_{name}"]
    return np.array([measure_growth(least, then, 1)[0], measure_growth(most, then, 1)[1]])


def _grow_rates(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Divide today's rate by that of the last edition at the official date, or without a date by that of any."""
    editions = parameters.table("rail.editions").sort_values("last_year")
    switches = pd.Index(SWITCH_CLASSES).get_indexer(elements["switch_class"])
    then = np.array(
        [list_class_rates(parameters.replace({"rail.edition": one})) for one in editions["edition"].tolist()]
    )
    growth = list_class_rates(parameters)[switches] / then[:, switches] * elements["trend_factor"].to_numpy(float)
    year = pd.to_numeric(elements["official_date"].str.slice(0, 4), errors="coerce").to_numpy(float, na_value=np.nan)
    edition = np.maximum(np.searchsorted(editions["last_year"], year, side="right") - 1, 0)
    return np.where(np.isnan(year), [growth.min(axis=0), growth.max(axis=0)], growth[edition, np.arange(len(year))])
