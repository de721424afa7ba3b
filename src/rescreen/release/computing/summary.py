"""A layer's and a delivery's key figures, as the manifest holds them."""

import math

import numpy as np
import pandas as pd

from rescreen.modes import get_mode
from rescreen.network.elements import measure_km
from rescreen.release.records.manifest import HotSpot, ModeSummary, SourceSummary
from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import COLOURS
from rescreen.risk.harms import WATER_HARMS, Harm
from rescreen.screening.layer import Layer
from rescreen.screening.stretches import find_stretches
from rescreen.sources.delivery import Delivery

MOST_STRETCHES = 10


def summarise_source(delivery: Delivery) -> SourceSummary:
    return SourceSummary(
        file=delivery.file,
        layout=delivery.layout,
        year=delivery.year,
        rows=len(delivery.table),
        totals=dict(delivery.totals),
        content_key=delivery.content_key,
    )


def summarise_layer(layer: Layer) -> ModeSummary:
    elements = layer.elements
    worst = layer.hot_spots if len(layer.hot_spots) else find_stretches(elements, ["yellow"])
    estimated: dict[str, float] = {}
    for names, km in sum_km(elements, "estimated").items():
        for name in filter(None, names.split(", ")):
            estimated[name] = round(estimated.get(name, 0) + km, 3)
    return ModeSummary(
        elements=len(elements),
        km_by_colour=sum_km_by_colour(elements),
        km_by_harm={
            harm: sum_km_by_colour(elements, harm.colour_column) for harm in Harm if _has_water(elements).any()
        },
        km_at_most=sum_km_by_colour(elements, "colour_at_most") if "colour_at_most" in elements else {},
        expected_deaths=sum_deaths(elements),
        worst=[HotSpot(**row) for row in worst.head(MOST_STRETCHES).to_dict("records")],
        estimated_km=estimated,
        unknown_km=sum_unknown_km(elements),
        rates=dict(layer.rates),
        basis=layer.basis.sentence,
        is_indicative=layer.basis.is_indicative,
        assumptions=list(layer.assumptions),
        flags=dict(get_mode(layer.mode).flags),
        parameter_groups=list(get_mode(layer.mode).parameter_groups),
        columns=dict(layer.columns),
    )


def sum_km(elements: pd.DataFrame, by: str) -> dict[str, float]:
    return (elements.groupby(by, observed=True)["length_m"].sum() / 1000).round(3).to_dict()


def sum_km_by_colour(elements: pd.DataFrame, column: str = "colour") -> dict[str, float]:
    return dict.fromkeys(COLOURS, 0.0) | (sum_km(elements, column) if column in elements else {})


def sum_unknown_km(elements: pd.DataFrame) -> dict[str, float]:
    """Return the length without a colour, by its reason."""
    return sum_km(elements[["unknown_reason", "length_m"]][elements["colour"] == "unknown"], "unknown_reason")


def sum_people_only_km(elements: pd.DataFrame) -> float:
    """Return the length that has a colour for people, but where water is not assessed."""
    return measure_km(elements, (elements["colour"] != "unknown") & ~_has_water(elements))


def sum_deaths(elements: pd.DataFrame) -> float:
    return math.fsum(elements["expected_deaths"].dropna().tolist())


def _has_water(elements: pd.DataFrame) -> np.ndarray:
    return np.any([Bounds.read(elements, harm).is_assessed for harm in WATER_HARMS], axis=0)
