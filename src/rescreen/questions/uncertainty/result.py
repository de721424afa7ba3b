"""The answer to how sure the colours are."""

from dataclasses import dataclass

import geopandas as gpd
import pandas as pd

from rescreen.messages import Message, msg
from rescreen.messages.terms import name_term
from rescreen.risk.criteria import COLOURS
from rescreen.risk.parameters import Parameter
from rescreen.screening.mode import Column

COLUMNS = {
    **{f"p_{one}": Column(msg("Chance that the colour is {colour}", colour=name_term(one))) for one in COLOURS[:4]},
    "p_worse": Column("Chance of being worse than shown"),
    **{f"exceedance_p{n:02d}": Column(msg("Exceedance factor, percentile {n}", n=n)) for n in (5, 50, 95)},
    "improve_first": Column("The estimated input that explains most of the spread"),
    "is_sure": Column("Whether the colour shown has at least the chance uncertainty.sure_chance"),
    "in_doubt": Column("Whether it is shown green, but is not sure"),
}


@dataclass(frozen=True)
class Kilometres:
    """The length of one colour: in the release, and over the samples with its 90 % interval."""

    released: float
    mean: float
    p05: float
    p95: float


@dataclass(frozen=True)
class Delivery:
    """An estimated input, and the kilometres whose colour would become sure if it were measured as it is."""

    input: str
    label: Message
    role: str
    km: float


@dataclass(frozen=True)
class Uncertainty:
    statement: Message
    notes: list[Message]  # the next delivery, and what the answer rests on
    samples: int
    seed: int
    km: dict[str, Kilometres]
    km_by_mode: dict[str, dict[str, Kilometres]]
    sure_km: float
    doubtful_green_km: float
    next_delivery: list[Delivery]  # the most telling first
    elements: gpd.GeoDataFrame
    bands: dict[int, pd.DataFrame]  # by the label of a row of `elements`
    parameters: dict[str, Parameter]
