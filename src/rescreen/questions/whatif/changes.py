"""Checking a what-if's change to a stretch against the release and the mode's inputs."""

from collections.abc import Mapping
from dataclasses import replace
from fnmatch import filter as match_names
from typing import Any

import pandas as pd

from rescreen.errors import UsageError, suggest
from rescreen.messages import msg
from rescreen.modes import get_mode
from rescreen.questions.whatif.plan import Measure
from rescreen.risk.water.gaps import has_maps
from rescreen.screening.changes import Change
from rescreen.screening.locate import find_stretch
from rescreen.sources.cells.fields import Field, describe_range


def make_change(measure: Measure, released: Mapping[str, pd.DataFrame], place: str) -> Change:
    """Return the change. `place` begins each error, as in 'whatif.toml, change.1'."""
    try:
        return _make_change(measure, released)
    except UsageError as error:
        raise UsageError("{place}: {error}", place=place, error=error.message) from None


def _make_change(measure: Measure, released: Mapping[str, pd.DataFrame]) -> Change:
    if measure.mode not in released:
        raise UsageError("The release has no '{mode}'. It has {modes}.", mode=measure.mode, modes=", ".join(released))
    if not measure.set and not measure.scale:
        raise UsageError("This changes nothing. Add 'set' or 'scale'.")
    mode, elements = get_mode(measure.mode), released[measure.mode]
    fields = {field.name: field for field in mode.table.FIELDS if field.name in mode.changeable}
    fields |= {field.name: field for field in mode.water_fields if has_maps(elements)}
    numbers = [name for name, field in fields.items() if field.kind in ("number", "share")]
    for name in [*(measure.set.keys() - fields), *(key for key in measure.scale if not match_names(numbers, key))]:
        hint = suggest(name, fields if name in measure.set else numbers, list_all=True)
        raise UsageError("'{name}' cannot be changed.{hint}", name=name, hint=hint)
    values = {name: _check_value(fields[name], value) for name, value in measure.set.items()}
    factors = {name: factor for key, factor in measure.scale.items() for name in match_names(numbers, key)}
    change = _find_place(
        Change(measure.mode, measure.area, measure.place, tuple(measure.elements), values, factors), elements
    )
    _check_stretch(change, elements)
    for name, factor in factors.items():
        if name in values:
            raise UsageError("{name} is both set and scaled. Keep one of the two.", name=name)
        known = elements.reindex(columns=[name])[name][change.select(elements)].dropna()
        if known.empty:
            raise UsageError("{name} has no value on this stretch. Give it one with 'set'.", name=name)
        for value in (known.min(), known.max()):
            _check_value(fields[name], float(value * factor))
    return change


def _find_place(change: Change, elements: pd.DataFrame) -> Change:
    """Turn kilometres, a station or a loosely spelt name into the elements that it stands for."""
    if change.place is None or (elements["place"] == change.place).any():
        return change
    ids = elements["element_id"].iloc[find_stretch({change.mode: elements}, change.place)[1]]
    if change.element_ids and (ids := ids[ids.isin(change.element_ids)]).empty:
        raise UsageError("None of these elements lies at '{place}'.", place=change.place)
    return replace(change, place=None, element_ids=tuple(ids))


def _check_value(field: Field, value: Any) -> Any:
    if field.kind == "yes_no":
        value = {"yes": True, "no": False}.get(value, value)
        is_good, wanted = isinstance(value, bool), "true, false"
    elif field.choices:
        value = ("no", "yes")[value] if isinstance(value, bool) else value
        is_good, wanted = value in field.choices, ", ".join(field.choices)
    else:
        (low, high), is_whole = field.limits, field.kind in ("whole", "year")
        is_good = type(value) is float and (low is None or value >= low) and (high is None or value <= high)
        is_good, wanted = is_good and (value.is_integer() or not is_whole), describe_range(low or 0, high, field.unit)
        wanted = msg("whole numbers, {range}", range=wanted) if is_whole else wanted
    if not is_good:
        raise UsageError("{name} cannot be {value!r}. Allowed: {wanted}.", name=field.name, value=value, wanted=wanted)
    return value


def _check_stretch(change: Change, elements: pd.DataFrame) -> None:
    named = {"element_id": change.element_ids, "place": [] if change.place is None else [change.place]}
    for column, names in named.items():
        for name in sorted(set(names) - set(elements[column])):
            hint = suggest(name, elements[column].unique())
            raise UsageError("The release has no {column} '{name}'.{hint}", column=column, name=name, hint=hint)
    if not change.select(elements).any():
        box = ", ".join(f"{value:.0f}" for value in elements.total_bounds)
        raise UsageError("no {mode} element lies there. Choose an area within [{box}].", mode=change.mode, box=box)
