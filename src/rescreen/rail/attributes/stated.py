"""Inputs that a user states, in `rail_attributes` or as columns of `rail_elements`. They beat all other sources."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.rail import water
from rescreen.rail.attributes.naming import place_on_lines
from rescreen.rail.attributes.study import StudyArea
from rescreen.rail.attributes.traffic import NO_TRAINS
from rescreen.rail.columns import COLUMNS
from rescreen.rail.fields import STATED_FIELDS
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.method.scenarios import DENSITIES
from rescreen.screening.attributes import Order, Routes, Stated, lay_stretches
from rescreen.screening.layer import OWN_PREFIX
from rescreen.screening.mode import Inputs

# Which of two values is the more cautious: the larger number, but for these. UN 1017 runs slowly.
WORST_FIRST: dict[str, Order] = {
    **{field.name: tuple(field.choices) or True for field in STATED_FIELDS},
    **{field.name: tuple(field.choices)[::-1] for field in STATED_FIELDS if field.name in ("slope", "wells")},
    "un1017_share": False,
    "switch_class": ("high", "medium", "average", "none"),
    "tunnel": (False, True),
}
MARKS = {name: column.mark for name, column in (COLUMNS | water.COLUMNS).items()}
DECISIVE = (*TONNES, *DENSITIES, "detector_better_km", "detector_worse_km")  # a mark that they share needs them all


def gather_stated(study: StudyArea, inputs: Inputs) -> Stated:
    """Return what is stated of each element. A stretch beats the element's own columns."""
    own = pd.DataFrame(index=study.elements.index)
    if "rail_elements" in inputs.deliveries and inputs.parameters["rail.element_columns"]:
        rows = pd.DataFrame(inputs.deliveries["rail_elements"].table).set_index("element_id")
        rows = rows.loc[study.elements["element_id"]].set_index(own.index)
        names, mark = (
            [name for name in WORST_FIRST if name in rows],
            np.where(rows["corrected"], "corrected", "measured"),
        )
        own = rows[[*names, *(name for name in rows if name.startswith(OWN_PREFIX))]]
        own = own.assign(**{f"{name}_mark": mark for name in names})
    if "rail_attributes" not in inputs.deliveries:
        return Stated(own)
    stated = lay_stretches(
        inputs.deliveries["rail_attributes"], "line", list_routes(study, inputs), WORST_FIRST, inputs
    )
    return replace(stated, values=stated.values.reindex(own.index).combine_first(own))


def list_routes(study: StudyArea, inputs: Inputs) -> Routes:
    elements = study.elements[["line_id", "east", "north", "length_m", "geometry"]].assign(element=range(study.count))
    places = elements[["element"]].merge(place_on_lines(study, inputs), how="left").rename(columns={"line": "route"})
    return Routes(elements, places.fillna({"route": ""}), elements, inputs.parameters["rail.stretch_reach_m"])


def overlay_stated(elements: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """Put stated values in the place of the others. Densities stay empty elsewhere, until people are counted."""
    columns = {name: values[name] for name in values if name.startswith(OWN_PREFIX)}
    for name in [name for name in WORST_FIRST if name in values]:
        given = values[name]
        columns[name] = (
            elements[name].mask(given.notna(), given).astype(elements[name].dtype) if name in elements else given
        )
        needed = [one for one in DECISIVE if MARKS[one] == MARKS[name]] or [name]
        if (mark := MARKS[name]) and name in needed:
            marks = columns.get(mark, elements.get(mark, pd.Series("missing", elements.index)))
            columns[mark] = marks.mask(is_stated(values, needed), values[f"{name}_mark"])
    if "petrol_tonnes" in values:  # without a count of freight there was no share either
        shares = columns.get("un1017_share", elements["un1017_share"])
        columns["un1017_share"] = shares.mask(shares.isna() & is_stated(values, list(TONNES)), 0.0)
    return elements.assign(**columns)


def list_reasons(people: pd.Series, unknown: Mapping[str, np.ndarray], values: pd.DataFrame) -> pd.Series:
    """Join the reasons for which each element is unknown, but for those that stated values remove."""
    reasons = people.mask(is_stated(values, [name for name in DENSITIES if not name.startswith("platforms")]), "")
    for reason, is_unknown in unknown.items():
        needed = ["passenger_trains_per_day"] if reason == NO_TRAINS else list(TONNES)
        reasons = reasons.mask(is_unknown & ~is_stated(values, needed), reasons + f"; {reason}")
    return reasons.str.removeprefix("; ")


def is_stated(values: pd.DataFrame, names: list[str]) -> np.ndarray:
    return values.reindex(columns=names).notna().all(axis=1).to_numpy()
