"""The tables that document an actualisation between any two releases: sources, classes and rates, old against new."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rescreen.messages import join, msg
from rescreen.modes import MODE_NAMES, get_mode
from rescreen.release.comparing.causes import Screening
from rescreen.release.comparing.classes import NO_VALUE, find_classes
from rescreen.release.computing.summary import sum_km
from rescreen.release.records.manifest import Manifest
from rescreen.screening.mode import MARKS, Column

Row = dict[str, Any]
Periods = Mapping[str, pd.DataFrame]  # the elements `before` and `now`, as far as there are any

SPEEDS = ["speed_min_kmh", "speed_mean_kmh", "speed_max_kmh", "speed_kmh"]


def tabulate_actualisation(before: Screening | None, after: Screening) -> dict[str, pd.DataFrame]:
    tables: dict[str, list[Row]] = {"sources": [], "classes": [], "speeds": [], "rates": []}
    for mode, elements in after.elements.items():
        periods, columns = list_periods(before, after, mode), list_columns(after.manifest, mode)
        km_by_mark = {mark: sum_km(elements, mark) for mark in {one.mark for one in columns.values()} if mark}
        for name, column in columns.items():
            head: Row = {"mode": mode, "attribute": name, "unit": column.unit}
            if column.mark:
                was, now = name_sources(column, before.manifest) if before else "", name_sources(column, after.manifest)
                row = head | {"meaning": column.about, "source_before": was, "source_now": now}
                row |= {f"mean_{when}": find_mean(periods.get(when), name) for when in ("before", "now")}
                tables["sources"].append(row | {f"{one}_km": km_by_mark[column.mark].get(one, 0.0) for one in MARKS})
            tables["classes"] += [head | row for row in count_classes(name, column, periods)]
        tables["speeds"] += [{"mode": mode, **row} for row in count_speeds(periods)]
        old = before.manifest.modes[mode].rates if before and "before" in periods else {}
        for name, value in after.manifest.modes[mode].rates.items():
            tables["rates"].append({"mode": mode, "rate": name, "before": old.get(name, np.nan), "now": value})
    return {name: pd.DataFrame(rows) for name, rows in tables.items() if rows}


def list_periods(before: Screening | None, after: Screening, mode: str) -> Periods:
    old = {"before": before.elements[mode]} if before and mode in before.elements else {}
    return old | {"now": after.elements[mode]}


def list_columns(manifest: Manifest, mode: str) -> dict[str, Column]:
    """List a release's columns, with today's classes and wording where the mode still has them."""
    declared = get_mode(mode).columns if mode in MODE_NAMES else {}
    return {name: declared.get(name, column) for name, column in manifest.modes[mode].columns.items()}


def name_sources(column: Column, manifest: Manifest) -> str:
    used = [manifest.sources[role] for role in column.roles if role in manifest.sources]
    names = [msg("{file} ({facts})", file=one.file, facts=one.year or msg("year not stated")) for one in used]
    return join(dict.fromkeys(names), "; ") or msg("no source")


def find_mean(elements: pd.DataFrame | None, name: str) -> float:
    """Return a column's mean by length."""
    if elements is None or name not in elements or not pd.api.types.is_numeric_dtype(elements[name]):
        return np.nan
    values, length_m = (elements[one].to_numpy(float, na_value=np.nan) for one in (name, "length_m"))
    is_known = ~np.isnan(values)
    return float(np.average(values[is_known], weights=length_m[is_known])) if is_known.any() else np.nan


def count_classes(name: str, column: Column, periods: Periods) -> Iterator[Row]:
    if classes := find_classes(name, column, *periods.values()):
        km = {when: classes.sum_km(elements, name) for when, elements in periods.items() if name in elements}
        old = km.get("before", np.full(len(classes.labels), np.nan))
        for label, was, now in zip(classes.labels, old, km["now"], strict=True):
            if label is not NO_VALUE or was > 0 or now > 0:
                yield {"class": label, "km_before": was, "km_now": now, "change_km": round(now - was, 3)}


def count_speeds(periods: Periods) -> list[Row]:
    """Count km by the lowest, mean and highest of the speeds given at an element, and the class that they make."""
    km = {
        f"km_{when}": elements[[*SPEEDS, "length_m"]].round({SPEEDS[1]: 1}).groupby(SPEEDS)["length_m"].sum() / 1000
        for when, elements in periods.items()
        if set(SPEEDS) <= set(elements)
    }
    table = pd.DataFrame(km).fillna(0).reindex(columns=["km_before", "km_now"]).round(3)
    return table.sort_index().reset_index().to_dict("records") if len(table) else []
