"""A mode's attributes as the report shows them: which they are, their labels, and those of the hot spots."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from rescreen.messages import Message, join, msg
from rescreen.messages.terms import name_term
from rescreen.outputs.labels import format_value, name_column
from rescreen.risk.harms import Harm
from rescreen.screening.layer import LEADING_COLUMNS, Layer

MOST_SPOTS = 15
WORDED = ("deciding_harm", "to_survey", "colour_", "exceedance_at_", *(f"exceedance_{harm}" for harm in Harm))

Attribute = tuple[Message, Message]  # a label, and a value with its unit and any doubt about it


@dataclass(frozen=True)
class HotSpots:
    count: int
    worst: list[tuple[Any, list[Attribute]]]  # each row of `Layer.hot_spots`, with its worst element's attributes
    shared: list[Attribute]  # those that are the same for all of them


def list_attributes(layer: Layer) -> list[str]:
    """List the columns of the panel's table. It words the results itself, and puts marks beside values."""
    hidden = {*LEADING_COLUMNS, *(column.mark for column in layer.columns.values())}
    names = [name for name in layer.columns if name not in hidden and not name.startswith(WORDED)]
    return [*sorted(names, key=lambda name: not layer.columns[name].mark), "length_m"]  # the inputs first


def list_inputs(layer: Layer) -> list[str]:
    """List the attributes that enter the calculation and have a value anywhere."""
    names = (name for name in list_attributes(layer) if layer.columns[name].mark or layer.columns[name].classes)
    return [name for name in names if layer.elements[name].notna().any()]


def describe_hot_spots(layer: Layer) -> HotSpots:
    spots = layer.hot_spots.head(MOST_SPOTS)
    rows = layer.elements.iloc[pd.Index(layer.elements["element_id"]).get_indexer(spots["element_id"])]
    names = list_inputs(layer)
    described = [
        [_describe(layer, row, name) for name in names if pd.notna(row[name])] for row in rows.to_dict("records")
    ]
    shared = [one for one in described[0] if all(one in others for others in described)] if len(described) > 1 else []
    own = [[one for one in attributes if one not in shared] for attributes in described]
    return HotSpots(len(layer.hot_spots), list(zip(spots.itertuples(), own, strict=True)), shared)


def _describe(layer: Layer, row: dict[str, Any], name: str) -> Attribute:
    column = layer.columns[name]
    mark = row.get(column.mark)
    doubt = msg("({mark})", mark=name_term(mark)) if isinstance(mark, str) and mark not in ("", "measured") else ""
    return name_column(name, column, with_unit=False), join([format_value(name, row[name]), msg(column.unit), doubt])
