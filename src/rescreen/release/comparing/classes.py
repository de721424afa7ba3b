"""The classes of an attribute, in their order, by which tables count kilometres and maps draw lines."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.risk.criteria import COLOURS
from rescreen.screening.mode import Column
from rescreen.screening.tunnels import is_tunnel

NO_VALUE = msg("no value")
LEVELS: dict[str, tuple[float | str, ...]] = {  # of the attributes that are a class themselves
    "speed_kmh": tuple(range(30, 101, 10)),
    "switch_class": ("none", "medium", "high"),
}


@dataclass(frozen=True)
class Classes:
    """Ranges between rising `limits`, or else single `levels`. One more class holds what has no value."""

    limits: tuple[float, ...] = ()
    levels: tuple[float | str, ...] = ()

    @property
    def labels(self) -> list[str]:
        if not self.limits:
            return [*(_name_level(level) for level in self.levels), NO_VALUE]
        if all(limit % 1 == 0.5 for limit in self.limits):  # these part counts
            starts = [0, *(int(limit) + 1 for limit in self.limits)]
            spans = [f"{low}–{high - 1}" if high > low + 1 else str(low) for low, high in pairwise(starts)]
            return [*spans, msg("{count} or more", count=starts[-1]), NO_VALUE]
        middle = [msg("over {low:,.10g} to {high:,.10g}", low=low, high=high) for low, high in pairwise(self.limits)]
        first, last = msg("up to {high:,.10g}", high=self.limits[0]), msg("over {low:,.10g}", low=self.limits[-1])
        return [first, *middle, last, NO_VALUE]

    def place(self, values: pd.Series) -> np.ndarray:
        """Return each value's position among the labels."""
        if self.limits:
            numbers = values.to_numpy(float, na_value=np.nan)
            return np.where(np.isnan(numbers), len(self.limits) + 1, np.searchsorted(self.limits, numbers))
        codes, found = pd.factorize(values)
        positions = [self.levels.index(one) if one in self.levels else len(self.levels) for one in found]
        return np.array([*positions, len(self.levels)])[codes]

    def sum_km(self, elements: pd.DataFrame, name: str) -> np.ndarray:
        values = (
            elements[name].astype("str").mask(is_tunnel(elements), "tunnel")
            if "tunnel" in self.levels
            else elements[name]
        )
        return (np.bincount(self.place(values), elements["length_m"], len(self.labels)) / 1000).round(3)


def find_classes(name: str, column: Column, *tables: pd.DataFrame) -> Classes | None:
    """Return a column's classes, if it has any. Values that it does not declare follow those that it does."""
    levels = LEVELS.get(name, ())
    if is_colour(name):
        return Classes(levels=(*COLOURS, "tunnel") if any(is_tunnel(one).any() for one in tables) else COLOURS)
    if column.classes and not levels:
        return Classes(limits=column.classes)
    series = [table[name] for table in tables if name in table]
    if not levels and not (column.mark and series[-1].dtype.kind in "Ob"):
        return None
    found = {value for values in series for value in values.dropna().unique().tolist()} - {"", *levels}
    return Classes(levels=(*levels, *sorted(found, key=str)))


def is_colour(name: str) -> bool:
    return "colour" in name.split("_") and not name.endswith("_mark")


def _name_level(level: float | str) -> str:
    if isinstance(level, bool):
        return msg("yes") if level else msg("no")
    return level if isinstance(level, str) else f"{level:g}"
