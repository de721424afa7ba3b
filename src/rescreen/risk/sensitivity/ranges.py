"""How far each input of an element may be from its value."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from rescreen.errors import UsageError, suggest
from rescreen.messages import msg

KNOWN = ("measured", "corrected")


@dataclass(frozen=True)
class Range:
    """An input's range: uniform from `low` to `high`, or over its choices. Several columns share a factor."""

    name: str
    columns: tuple[str, ...]
    mark: str
    value: Any
    low: float = np.nan
    high: float = np.nan
    choices: tuple[Any, ...] = ()
    most: float = np.inf
    allowed: tuple[Any, ...] = ()  # the choices that a user may name

    @property
    def is_varied(self) -> bool:
        return len(self.choices) > 1 or self.high > self.low

    @property
    def span(self) -> tuple[float, float, float]:
        """Base, low and high as `vary` takes them. A choice has no base, and so no elasticity."""
        return (-1, 0, len(self.choices)) if self.choices else (self.value, self.low, self.high)

    def describe(self) -> str:
        if self.choices:
            return " / ".join(one if isinstance(one, str) else f"{one:g}" for one in self.choices)
        span = msg("{first} to {last}", first=_format(self.low), last=_format(self.high))
        return msg("fixed") if not self.is_varied else msg("× {span}", span=span) if len(self.columns) > 1 else span


def list_ranges(element: pd.Series, marks: Mapping[str, str], rules: Iterable[Mapping[str, Any]]) -> list[Range]:
    """Apply the rows of sensitivity.ranges to an element. `marks` has an entry for each input column."""
    ranges = []
    for rule in rules:
        columns = tuple(name for name in marks if fnmatchcase(name, rule["input"]))
        if columns:
            mark = next((marks[name] for name in columns if marks[name] not in KNOWN), marks[columns[0]])
            ranges.append(_apply_rule(rule, element, columns, mark))
    return ranges


def override_ranges(ranges: Sequence[Range], texts: Iterable[str]) -> list[Range]:
    """Lay a user's ranges over these: NAME=LOW:HIGH, or NAME=A,B,… for an input that is a choice."""
    by_name = {one.name: one for one in ranges}
    for text in texts:
        name, _, span = (part.strip() for part in text.partition("="))
        if name not in by_name:
            hint = suggest(name, by_name, list_all=True)
            raise UsageError("--range {text}: there is no input '{name}'.{hint}", text=text, name=name, hint=hint)
        by_name[name] = _override(by_name[name], span, text)
    return list(by_name.values())


def vary(element: pd.Series, ranges: Sequence[Range], values: np.ndarray) -> pd.DataFrame:
    """Repeat an element for each column of values. A choice is a position; a negative one changes nothing."""
    table = pd.DataFrame(element.to_dict(), index=range(values.shape[1]))
    for one, row in zip(ranges, values, strict=True):
        for name in one.columns:
            if one.choices:
                options = pd.Series([*one.choices, element[name]])
                table[name] = options.array[np.where(row < 0, -1, row).astype(int)]
            else:
                table[name] = row * element[name] if len(one.columns) > 1 else row
    return table


def _format(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _apply_rule(rule: Mapping[str, Any], element: pd.Series, columns: tuple[str, ...], mark: str) -> Range:
    value = element[columns[0]]
    if len(columns) > 1:
        value = float((element[list(columns)].astype(float) > 0).any())  # the factor 1, if there is anything
    allowed = _parse_choices(rule["choices"].split("|")) if rule["choices"] else ()
    name = rule["input"].removesuffix("_*")
    found = Range(name, columns, mark, value, most=rule["most"] or np.inf, allowed=allowed)
    if allowed and mark not in KNOWN:
        return replace(found, choices=allowed)
    if isinstance(value, str):
        return replace(found, choices=(value,))
    factor = rule["measured_factor" if mark in KNOWN else "estimated_factor"] or 1
    if factor < 1:
        raise UsageError(
            "sensitivity.ranges: a factor of {name} is under 1. Write 2 for half to double.", name=rule["input"]
        )
    return replace(found, low=value / factor, high=max(value, min(value * factor, found.most)))


def _override(old: Range, span: str, text: str) -> Range:
    if old.allowed and isinstance(old.allowed[0], str):
        choices = tuple(dict.fromkeys(part.strip() for part in span.split(",")))
        if len(choices) < 2 or not set(choices) <= set(old.allowed):
            raise UsageError("--range {text}: name two or more of {names}.", text=text, names=",".join(old.allowed))
        return replace(old, choices=choices)
    try:
        low, high = map(float, span.split(":"))
    except ValueError:
        raise UsageError(
            "--range {text}: write it as {name}=LOW:HIGH, with plain numbers.", text=text, name=old.name
        ) from None
    most = min(old.most, 1e12)
    if not 0 <= low < high <= most:
        raise UsageError("--range {text}: the range must rise, and lie within 0 to {most:g}.", text=text, most=most)
    return replace(old, low=low, high=high, choices=())


def _parse_choices(texts: list[str]) -> tuple[Any, ...]:
    try:
        return tuple(map(float, texts))
    except ValueError:
        return tuple(texts)
