"""How far stored results agree with those computed again, by value."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

ROUNDING = 1e-6  # processors differ by up to 1e-8, where a result is a small difference of large figures
NOISE = 1e-12  # of a column's largest value: what a sum that should be 0 may leave
COORDINATES = ("east", "north", "geometry")


@dataclass
class Agreement:
    """What differs by more than rounding, and the largest relative difference among the rest."""

    differing: list[str] = field(default_factory=list)
    rounding: float = 0.0

    def add(self, name: str, stored: pd.Series, computed: pd.Series | None) -> None:
        difference = np.inf if computed is None else _measure_difference(stored, computed)
        if difference > ROUNDING:
            self.differing.append(name)
        else:
            self.rounding = max(self.rounding, difference)


def compare_tables(stored: Path, computed: Path, is_same_program: bool) -> Agreement:
    """A later program may have further columns."""
    was, now = _read_table(stored), _read_table(computed)
    agreement = Agreement([name for name in now if name not in was and is_same_program])
    for name in was:
        agreement.add(name, was[name], now.get(name))
    return agreement


def compare_figures(stored: Any, computed: Any, passed_over: Collection[str] = ()) -> Agreement:
    """Compare each value of stored JSON, but for those below the keys that are passed over."""
    agreement, now = Agreement(), dict(_flatten(computed))
    for path, value in _flatten(stored):
        if not any(key in passed_over for key in path):
            agreement.add(".".join(path), pd.Series([value]), pd.Series([now[path]]) if path in now else None)
    return agreement


def _flatten(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flatten(part, (*path, str(key)))
    else:
        yield path, value


def _read_table(path: Path) -> pd.DataFrame:
    if path.suffix == ".csv":
        return pd.read_csv(path, dtype="str", keep_default_na=False, na_values=[""], encoding="utf-8-sig")
    table = pd.read_parquet(path)
    return table.astype(dict.fromkeys(table.select_dtypes("category"), "str"))  # unused categories are no difference


def _measure_difference(stored: pd.Series, computed: pd.Series) -> float:
    """Return the largest relative difference. Texts, such as colours, are equal or infinitely far apart."""
    if len(stored) != len(computed):
        return np.inf
    if stored.equals(computed):
        return 0.0
    try:
        was, now = _make_numbers(stored), _make_numbers(computed)
    except (TypeError, ValueError):
        return np.inf
    is_finite = np.isfinite(was)
    if was.shape != now.shape or not np.array_equal(was[~is_finite], now[~is_finite], equal_nan=True):
        return np.inf
    was, now = was[is_finite], now[is_finite]
    size = np.maximum(np.abs(was), np.abs(was).max(initial=0) * NOISE / ROUNDING + np.finfo(float).tiny)
    if stored.name in COORDINATES:
        size = np.minimum(size, 1000)  # a millimetre counts, however far away the origin lies
    return float(np.nan_to_num(np.abs(now - was) / size, nan=np.inf).max(initial=0))


def _make_numbers(column: pd.Series) -> np.ndarray:
    if column.name == "geometry":
        return shapely.get_coordinates(shapely.from_wkb(column.to_numpy()))
    return column.astype("Float64").to_numpy(float, na_value=np.nan)
