"""Tables whose rows apply to the pipes that meet a condition, such as `wall_mm <= 5 and slabs = no`."""

import operator
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rescreen.errors import DataError, UsageError, suggest
from rescreen.findings import Finding
from rescreen.messages import join, msg

Row = Mapping[str, Any]  # of a parameter's table, whose columns its file declares
NUMBERS = ("diameter_mm", "pressure_bar", "wall_mm", "yield_strength_mpa", "design_factor", "year_built", "cover_m")
PROPERTIES = (*NUMBERS, "slabs", "patrol_interval_days", "building_zone", "hazard_zone")
SMALLEST_DIAMETER_MM = 57.0  # no pipeline is wider than 56 inches, or narrower than 2 (60.3 mm)
SIGNS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt, "=": operator.eq}
WORDS = {"yes": 1.0, "no": 0.0, "unknown": np.nan}
COMPARISON = re.compile(r"(\w+)\s*(<=|>=|<|>|=)\s*(\d+(?:\.\d+)?|yes|no|unknown)")


def parse_condition(text: str | None, place: str = "") -> list[tuple[str, str, float]]:
    """Split a condition into property, sign and value. An empty one holds for every pipe."""
    text = str(text or "").strip().lower().replace("≤", "<=").replace("≥", ">=")
    return [_parse_comparison(part, place) for part in re.split(r"\s+and\s+", text) if part]


def _parse_comparison(text: str, place: str) -> tuple[str, str, float]:
    match = COMPARISON.fullmatch(text)
    if not match or (match[3] in WORDS and match[2] != "="):
        raise refuse_at(
            place, msg("'{text}' is no condition. Write it like 'diameter_mm > 125 and slabs = yes'.", text=text)
        )
    name, sign, value = match.groups()
    if name not in PROPERTIES:
        hint = suggest(name, PROPERTIES, list_all=True)
        raise refuse_at(place, msg("a pipe has no property '{name}'.{hint}", name=name, hint=hint))
    return name, sign, WORDS[value] if value in WORDS else float(value)


def look_up(rows: Iterable[Row], column: str, pipes: pd.DataFrame) -> np.ndarray:
    """Give each pipe the value of the first row whose `when` it meets, or NaN."""
    found = np.full(len(pipes), np.nan)
    for row in rows:
        applies = np.isnan(found)
        for name, sign, value in parse_condition(row["when"]):
            values = pipes[name].to_numpy(float, na_value=np.nan)
            applies &= np.isnan(values) if np.isnan(value) else SIGNS[sign](values, value)
        found[applies] = row[column]
    return found


def refuse_at(place: str, message: str) -> UsageError:
    return UsageError(join([place, message], ": "))


def refuse_uncovered(pipe: pd.Series, table: str, part: str = "") -> DataError:
    """Name a pipe for which a supplied table has no row."""
    place = msg(" of '{line_id}' from {start_m:,.0f} m", **pipe[["line_id", "start_m"]]) if "line_id" in pipe else ""
    which = msg("{place} ({mm:g} mm, {bar:g} bar)", place=place, mm=pipe["diameter_mm"], bar=pipe["pressure_bar"])
    message = msg("The table {table} has no row{part} for the pipe{which}.", table=table, part=part, which=which)
    remedy = msg("Add a row that covers it, or correct the pipe.")
    return DataError(Finding("uncovered_pipe", "blocking", message, remedy, role="pipelines"))
