"""The tables that document an actualisation: each attribute's source and year, km by class, old against new."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from rescreen.release.comparing.causes import Screening
from rescreen.release.computing.summary import sum_km
from rescreen.release.records.manifest import Manifest
from rescreen.screening.layer import Layer
from rescreen.screening.mode import MARKS, Column

Row = dict[str, Any]


def tabulate_actualisation(
    manifest: Manifest, layers: Mapping[str, Layer], before: Screening | None
) -> dict[str, pd.DataFrame]:
    sources, classes, rates = [], [], []
    for mode, layer in layers.items():
        old = before.elements.get(mode) if before else None
        km_by_mark = {
            mark: sum_km(layer.elements, mark) for mark in {one.mark for one in layer.columns.values()} if mark
        }
        for name, column in layer.columns.items():
            head = {"mode": mode, "attribute": name, "unit": column.unit}
            periods = {"before": old if old is not None and name in old else None, "now": layer.elements}
            if column.mark:
                km = {f"{mark}_km": km_by_mark[column.mark].get(mark, 0.0) for mark in MARKS}
                was, now = (_name_sources(column, one) if one else "" for one in (before and before.manifest, manifest))
                means = {f"mean_{when}": _find_mean(elements, name) for when, elements in periods.items()}
                sources.append(head | {"meaning": column.about, "source_before": was, "source_now": now} | means | km)
            classes += [head | row for row in _count_classes(name, column, periods)]
        old_rates = before.manifest.modes[mode].rates if before and old is not None else {}
        rates += [
            {"mode": mode, "rate": name, "before": old_rates.get(name, np.nan), "now": value}
            for name, value in layer.rates.items()
        ]
    tables = {"sources": sources, "classes": classes, "rates": rates}
    return {f"actualisation_{name}": pd.DataFrame(rows) for name, rows in tables.items() if rows}


def _name_sources(column: Column, manifest: Manifest) -> str:
    used = [manifest.sources[role] for role in column.roles if role in manifest.sources]
    return "; ".join(f"{source.file} ({source.year or 'year not stated'})" for source in used) or "no source"


def _find_mean(elements: pd.DataFrame | None, name: str) -> float:
    if elements is None or not pd.api.types.is_numeric_dtype(elements[name]):
        return np.nan
    values, length_m = (elements[one].to_numpy(float, na_value=np.nan) for one in (name, "length_m"))
    is_known = ~np.isnan(values)
    return float(np.average(values[is_known], weights=length_m[is_known])) if is_known.any() else np.nan


def _count_classes(name: str, column: Column, periods: Mapping[str, Any]) -> Iterator[Row]:
    is_category = not pd.api.types.is_numeric_dtype(periods["now"][name]) and (column.mark or name == "colour")
    if not column.classes and not is_category:
        return
    km = {
        when: elements["length_m"].groupby(_classify(elements[name], column), observed=False, dropna=False).sum() / 1000
        for when, elements in periods.items()
        if elements is not None
    }
    table = pd.DataFrame(km).fillna(0).reindex(columns=list(periods)).round(3)
    for label, (was, now) in table.iterrows():
        label = "no value" if pd.isna(label) or label == "" else label
        yield {"class": label, "km_before": was, "km_now": now, "change_km": round(now - was, 3)}


def _classify(values: pd.Series, column: Column) -> pd.Series:
    if not column.classes:
        return values.astype("str")
    limits = [f"{limit:,.10g}" for limit in column.classes]
    labels = [f"up to {limits[0]}", *(f"over {low} to {high}" for low, high in pairwise(limits)), f"over {limits[-1]}"]
    return pd.cut(values.astype(float), [-np.inf, *column.classes, np.inf], labels=labels)
