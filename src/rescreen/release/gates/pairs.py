"""One mode's elements in an earlier result and in the new one, and the words for where and why they differ."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pandas.api.types import is_float_dtype

from rescreen.messages import Message, join, list_some, msg
from rescreen.modes import MODE_NAMES, get_mode
from rescreen.register import official
from rescreen.release.comparing.causes import Screening, list_causes
from rescreen.release.comparing.matching import match_elements, move_midpoints
from rescreen.release.records.comparison import Comparison
from rescreen.surroundings.water.inputs import MAP_COLUMNS

ORDINARY_MOVE = 0.2
# These have no mark, but move a colour while the element's own attributes stay: a neighbour, a map, official results.
TELLTALES = ("expected_deaths", "corridor_expected_deaths", *MAP_COLUMNS, *official.COLUMNS)
MAIN_PART = 0.25  # a cause with this share of the largest one's part is named too
TELLING = 0.1  # the share of the expected deaths that a cause must move, to be taken for the reason


@dataclass(frozen=True)
class Pair:
    """A mode before and after. Masks and values run along the `old` elements."""

    mode: str
    before: Screening
    after: Screening
    changes: pd.DataFrame | None  # the comparison's table, if the change was split among its causes

    @cached_property
    def old(self) -> pd.DataFrame:
        old = self.before.elements.get(self.mode)
        return self.new[:0] if old is None else move_midpoints(old, self.new.crs).reset_index(drop=True)

    @cached_property
    def new(self) -> pd.DataFrame:
        new = self.after.elements.get(self.mode)
        return self.before.elements[self.mode][:0] if new is None else new

    @cached_property
    def match(self) -> np.ndarray:
        """Each old element's position among the new ones, or -1."""
        return match_elements(self.old, self.new)

    @cached_property
    def causes(self) -> list[str]:
        return list_causes(get_mode(self.mode), self.before, self.after)

    @cached_property
    def is_steady(self) -> np.ndarray:
        """Which elements' attributes and expected deaths moved no more than they do from year to year.

        A curve has steps, so their factor can still halve: a scenario of 10 deaths counts, and one of 9.9 does not.
        """
        is_steady = (self.match >= 0) & ("parameters" not in self.causes) & bool(self.causes)
        attributes = [name for name, column in get_mode(self.mode).columns.items() if column.mark]
        for name in (*TELLTALES, *attributes) if is_steady.any() else ():
            if name in self.old and name in self.new:
                was, now = self.old[name], self.new[name].iloc[self.match].reset_index(drop=True)
                if is_float_dtype(was) and is_float_dtype(now):
                    is_steady &= np.isclose(now, was, rtol=ORDINARY_MOVE, atol=0, equal_nan=True)
                else:
                    is_steady &= (was.astype("str").fillna("") == now.astype("str").fillna("")).to_numpy(bool)
        return is_steady

    def follow(self, values: np.ndarray | pd.Series) -> np.ndarray:
        """Give each old element the value of its new one, or NaN."""
        return np.append(np.asarray(values, float), np.nan)[self.match]

    def name_source(self, is_meant: np.ndarray, sign: int = -1) -> Message:
        """Name the inputs that lowered these elements' risk, or with `sign` 1 raised it; else all that changed."""
        causes = self.causes or ["program"]
        if self.changes is not None:
            rows = self.changes[self.changes["element_id_before"].isin(self.old["element_id"][is_meant])]
            parts = sign * rows.filter([f"cause_{cause}" for cause in [*self.causes, "program"]]).sum()
            # Criteria and water move colours without moving deaths, which then tell no cause.
            if parts.max() > TELLING * self.old["expected_deaths"][is_meant].sum():
                main = parts[parts >= MAIN_PART * parts.max()].sort_values(ascending=False)
                causes = [name.removeprefix("cause_") for name in main.index]
        return join((name_input(cause, self.before, self.after) for cause in causes), ", ")


def pair_modes(before: Screening, after: Screening, comparison: Comparison | None = None) -> list[Pair]:
    names = [name for name in MODE_NAMES if name in before.elements or name in after.elements]
    return [Pair(name, before, after, comparison.elements[name] if comparison else None) for name in names]


def name_input(cause: str, before: Screening, after: Screening) -> Message:
    """Name a role as rescreen.toml does, and say if its corrections changed or it is gone."""
    old, new = ([one for one in side.manifest.recipe.corrections if one.role == cause] for side in (before, after))
    if cause in before.manifest.sources and cause not in after.manifest.sources:
        return msg("the removal of {role}", role=cause)
    if old != new:
        return msg("{role} and its corrections", role=cause)
    others = {"parameters": msg("the parameters"), "settings": msg("the area"), "program": msg("the program's version")}
    return others.get(cause) or msg(cause)


def name_where(elements: pd.DataFrame, weight: np.ndarray | pd.Series | None = None) -> Message:
    """Say how long these elements are, and name their places, the weightiest first."""
    weights = elements["length_m"] if weight is None else pd.Series(np.asarray(weight), elements.index)
    places = weights.groupby(elements["place"], observed=True).sum().sort_values(ascending=False, kind="stable")
    return msg("{km:,.2f} km ({places})", km=elements["length_m"].sum() / 1000, places=list_some(places.index, 2))
