"""Bounds on the exceedance factor where an input is not known, and the colours that they establish."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.risk.criteria import COLOURS, assign_colours, rank_colours
from rescreen.risk.harms import WATER_HARMS, Harm
from rescreen.risk.parameters import Parameters

UNDECIDED = {
    Harm.PEOPLE: msg("green at best, but harm to people may be worse"),
    Harm.SURFACE_WATER: msg("green at best, but harm to surface water may be worse"),
    Harm.GROUNDWATER: msg("green at best, but harm to groundwater may be worse"),
}


@dataclass(frozen=True)
class Bounds:
    """Each element's exceedance factor for one harm, in the best and in the worst case.

    Where `at_least` is NaN the harm is not assessed. Where only `at_most` is, nothing limits the worst case.
    """

    at_least: np.ndarray
    at_most: np.ndarray
    is_exact: bool = False  # no input can be missing, so the two cases are not published

    @classmethod
    def exactly(cls, factor: np.ndarray | pd.Series) -> "Bounds":
        return cls(np.asarray(factor, float), np.asarray(factor, float), is_exact=True)

    @classmethod
    def read(cls, elements: pd.DataFrame, harm: Harm) -> "Bounds":
        """Read a harm's bounds from published elements, of any mode and version."""
        name = harm.exceedance_column
        if f"{name}_at_least" in elements:
            return cls(elements[f"{name}_at_least"].to_numpy(float), elements[f"{name}_at_most"].to_numpy(float))
        if name not in elements and harm is Harm.PEOPLE:
            name = "exceedance"
        return cls.exactly(elements[name] if name in elements else np.full(len(elements), np.nan))

    @property
    def is_assessed(self) -> np.ndarray:
        return ~np.isnan(self.at_least)

    @property
    def worst(self) -> np.ndarray:
        """`at_most`, but infinite where nothing limits it."""
        return np.where(self.is_assessed & np.isnan(self.at_most), np.inf, self.at_most)

    def over(self, other: "Bounds") -> "Bounds":
        """Take these bounds where they are assessed, and the other ones elsewhere."""
        is_own = self.is_assessed
        return Bounds(np.where(is_own, self.at_least, other.at_least), np.where(is_own, self.at_most, other.at_most))

    def agree_on_colour(self, parameters: Parameters) -> np.ndarray:
        """Return the colour where both cases have the same, and `unknown` elsewhere."""
        return np.array(COLOURS, dtype=object)[self.rank_cases(parameters)["colour"]]

    def rank_cases(self, parameters: Parameters) -> dict[str, np.ndarray]:
        """Return positions in COLOURS: of the `colour` on which both cases agree, `at_least` and `at_most`."""
        best, worst = rank_colours(self.at_least, parameters), rank_colours(self.worst, parameters)
        return {"colour": np.where(best == worst, best, COLOURS.index("unknown")), "at_least": best, "at_most": worst}


def judge_harms(bounds: Mapping[Harm, Bounds], reasons: pd.Series, parameters: Parameters) -> pd.DataFrame:
    """Return the columns of each harm, and the verdict on all: the worst colour that is established for any.

    An element is green only if it is so at worst. Otherwise it has no `exceedance`, which would read as green.
    """
    best, worst = _combine(bounds.values())
    exceedance = _establish(best, worst, parameters)
    is_above_green = best > parameters["criteria.colour_limits"][0]
    factors = np.array([np.where(is_above_green, one.at_least, one.worst) for one in bounds.values()])
    deciding = np.nan_to_num(factors, nan=-1).argmax(axis=0)
    is_undecided = np.isnan(exceedance) & ~np.isnan(best)
    columns = {
        "exceedance": exceedance,
        "colour": assign_colours(exceedance, parameters),
        "unknown_reason": reasons.mask(is_undecided, _take([UNDECIDED[harm] for harm in bounds], deciding)),
        "deciding_harm": _take([*bounds, ""], np.where(worst > 0, deciding, -1)),
    }
    for harm, one in bounds.items():
        name = harm.exceedance_column
        columns[harm.colour_column] = one.agree_on_colour(parameters)
        columns[name] = np.where(one.at_least == one.at_most, one.at_least, np.nan)
        if not one.is_exact:
            columns |= {f"{name}_at_least": one.at_least, f"{name}_at_most": one.at_most}
    if not all(one.is_exact for one in bounds.values()):
        columns["exceedance_at_most"] = np.where(np.isinf(worst), np.nan, worst)
        columns["colour_at_most"] = assign_colours(worst, parameters)
    if waters := [one for harm, one in bounds.items() if harm.is_water]:
        best, worst = _combine(waters)
        is_whole = np.sum([one.is_assessed for one in waters], axis=0) == len(WATER_HARMS)
        on_water = _establish(best, np.where(is_whole, worst, np.inf), parameters)
        columns["colour_water"] = assign_colours(on_water, parameters)
    return pd.DataFrame(columns, reasons.index)


def reopen(elements: pd.DataFrame) -> pd.DataFrame:
    """Take back the reasons that `judge_harms` gave, so that published elements can be screened again."""
    if (
        "unknown_reason" not in elements
        or not (is_undecided := elements["unknown_reason"].isin(UNDECIDED.values())).any()
    ):
        return elements
    return elements.assign(unknown_reason=elements["unknown_reason"].mask(is_undecided, ""))


def _combine(bounds: Collection[Bounds]) -> tuple[np.ndarray, np.ndarray]:
    return np.fmax.reduce([one.at_least for one in bounds]), np.fmax.reduce([one.worst for one in bounds])


def _establish(best: np.ndarray, worst: np.ndarray, parameters: Parameters) -> np.ndarray:
    green = parameters["criteria.colour_limits"][0]
    return np.where((best <= green) & (worst > green), np.nan, best)


def _take(texts: list[str], positions: np.ndarray) -> pd.api.extensions.ExtensionArray:
    return pd.array([str(text) for text in texts], "str").take(positions)
