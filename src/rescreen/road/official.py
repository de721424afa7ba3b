"""How much more often a liquid is released on a road than when its official results were found."""

import numpy as np
import pandas as pd

from rescreen.register.carrying import carry_water, measure_growth
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Screened

PER_CENT = 0.01


def carry_official(screened: Screened, elements: pd.DataFrame, parameters: Parameters) -> Screened:
    """Carry water forward by traffic, shares and renewed rates. Official results rest on the published rates."""

    def grow(name: str, step: float = PER_CENT) -> np.ndarray:
        return measure_growth(elements[name], elements[f"official_{name}"], step)

    with np.errstate(invalid="ignore"):
        goods = (
            grow("aadt", 1) * grow("heavy_share") * grow("dangerous_share") * elements["rate_factor"].to_numpy(float)
        )
        petrol, solvent = goods * grow("petrol_share"), goods * grow("epichlorohydrin_share")
    return carry_water(
        screened, elements, {Harm.SURFACE_WATER: [petrol, solvent], Harm.GROUNDWATER: [petrol]}, parameters
    )
