"""Checking a what-if's change to a stretch against the release and the mode's inputs."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from rescreen.errors import UsageError, suggest
from rescreen.modes import get_mode
from rescreen.questions.whatif.plan import Measure
from rescreen.screening.changes import Change
from rescreen.sources.cells.fields import Field, describe_range


def make_change(measure: Measure, released: Mapping[str, pd.DataFrame], place: str) -> Change:
    if measure.mode not in released:
        raise UsageError(f"{place}.mode: the release has no '{measure.mode}'. It has {', '.join(released)}.")
    if not measure.set and not measure.scale:
        raise UsageError(f"{place}: this changes nothing. Add set = {{ … }} or scale = {{ … }}.")
    elements = released[measure.mode]
    fields = _list_inputs(measure.mode)
    numbers = [name for name, field in fields.items() if field.kind in ("number", "share")]
    change = Change(
        measure.mode,
        measure.area,
        measure.place,
        tuple(measure.elements),
        {
            name: _check_value(fields[_find_names(name, list(fields), f"{place}.set")[0]], value, place)
            for name, value in measure.set.items()
        },
        {name: factor for key, factor in measure.scale.items() for name in _find_names(key, numbers, f"{place}.scale")},
    )
    _check_stretch(change, elements, place)
    for name, factor in change.scale.items():
        if name in change.set:
            raise UsageError(f"{place}: {name} is both set and scaled. Keep one of the two.")
        values = elements.reindex(columns=[name])[name][change.select(elements)].dropna()
        if values.empty:
            raise UsageError(f"{place}.scale: {name} has no value on this stretch. Give it one with set.")
        for value in (values.min(), values.max()):
            _check_value(fields[name], float(value * factor), place)
    return change


def _list_inputs(mode: str) -> dict[str, Field]:
    """What a what-if may change: the inputs that the mode's method reads, but not the people round it."""
    fields = get_mode(mode).table.FIELDS
    return {field.name: field for field in fields if field.name in get_mode(mode).changeable}


def _find_names(pattern: str, names: list[str], place: str) -> list[str]:
    found = [name for name in names if name == pattern or (place.endswith("scale") and fnmatchcase(name, pattern))]
    if not found:
        raise UsageError(
            f"{place}: '{pattern}' cannot be changed.{suggest(pattern, names)} Choose from {', '.join(names)}."
        )
    return found


def _check_value(field: Field, value: Any, place: str) -> Any:
    if field.kind == "yes_no":
        value = {"yes": True, "no": False}.get(value, value)
        wanted = "" if isinstance(value, bool) else "true or false"
    elif field.choices:
        value = ("no", "yes")[value] if isinstance(value, bool) else value
        wanted = "" if value in field.choices else f"one of {', '.join(field.choices)}"
    elif field.kind in ("number", "share", "whole", "year"):
        low, high = field.limits
        is_good = type(value) is float and (low is None or value >= low) and (high is None or value <= high)
        is_whole = field.kind in ("whole", "year")
        is_good = is_good and (value.is_integer() or not is_whole)
        wanted = "" if is_good else f"a {'whole ' * is_whole}number, {describe_range(low or 0, high, field.unit)}"
    else:
        wanted = ""
    if wanted:
        raise UsageError(f"{place}: {field.name} cannot be {value!r}. It must be {wanted}.")
    return value


def _check_stretch(change: Change, elements: pd.DataFrame, place: str) -> None:
    named = {"element_id": change.element_ids, "place": [] if change.place is None else [change.place]}
    for column, names in named.items():
        for name in sorted(set(names) - set(elements[column])):
            raise UsageError(
                f"{place}: the release has no {change.mode} {column} '{name}'."
                f"{suggest(name, elements[column].unique())}"
            )
    if not change.select(elements).any():
        bounds = ", ".join(f"{value:.0f}" for value in elements.total_bounds)
        raise UsageError(f"{place}: no {change.mode} element lies there. Choose an area within [{bounds}].")
