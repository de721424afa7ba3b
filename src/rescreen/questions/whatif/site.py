"""A planner's questions: is the site in a consultation zone, which elements does it touch, and how many may come."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil, sqrt

import numpy as np
import pandas as pd
import shapely

from rescreen.modes import get_mode
from rescreen.questions.records import list_points
from rescreen.questions.vicinity.screening import Vicinity
from rescreen.questions.vicinity.visitors import select_curves
from rescreen.questions.whatif.people import settle
from rescreen.questions.whatif.trial import Trial
from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import assign_colours
from rescreen.risk.harms import Harm
from rescreen.risk.headroom import find_next_limit
from rescreen.risk.water.gaps import MAPPED_BY

MOST_PERSONS = 100_000
MOST_LISTED = 100  # for each mode and harm
NOTICEABLE = 1e-4  # of a factor or of expected deaths
Curves = dict[str, list[list[float]]]


@dataclass(frozen=True)
class Zone:
    """A mode's consultation zone, at the element where the site lies deepest in it or nearest to it."""

    mode: str
    inside: bool
    distance_m: float
    zone_m: float
    element_id: str
    place: str


@dataclass(frozen=True)
class TouchedElement:
    """One harm of one element, before and after. Where an input is missing, a factor is that of the best case."""

    mode: str
    harm: Harm
    element_id: str
    place: str
    length_m: float
    colour_before: str
    colour_after: str
    exceedance_before: float
    exceedance_after: float
    exceedance_at_most_before: float
    exceedance_at_most_after: float
    step: float  # the rise of the factor, or of the worst case if the best stays as it is
    curves_before: Curves
    curves_after: Curves


@dataclass(frozen=True)
class Capacity:
    """How many newcomers the site takes, in the plan's mix, before harm to people turns a worse colour."""

    persons: int
    planned: float
    mode: str = ""  # of the element that turns next; empty if none does up to `persons`
    element_id: str = ""


def find_zones(trial: Trial) -> Iterator[Zone]:
    site = shapely.union_all(trial.plan.sites)
    for name, ids in trial.reach.items() if trial.plan.sites else ():
        elements = trial.stored.elements[name].loc[ids.index]
        gaps, zones = (
            elements.distance(site).to_numpy(),
            get_mode(name).method.measure_zones(elements, trial.plan.parameters),
        )
        at = np.where(zones > 0, gaps - zones, np.inf).argmin()
        if zones[at] > 0:  # a tunnel has none
            yield Zone(
                name, bool(gaps[at] <= zones[at]), gaps[at], zones[at], *elements[["element_id", "place"]].iloc[at]
            )


def pair_results(trial: Trial, name: str, harm: Harm) -> pd.DataFrame:
    """Return the elements whose result for this harm moves: first those that change colour, then by the factor."""
    sides = []
    for screened, parameters in (
        (trial.before[name], trial.stored.inputs.parameters),
        (trial.after[name], trial.plan.parameters),
    ):
        results = screened.results[screened.results["is_asked"]].set_index("element_id", drop=False)
        bounds = Bounds.read(results, harm)
        best = assign_colours(bounds.at_least, parameters)
        colour = np.where(best == "green", bounds.agree_on_colour(parameters), best)  # green only if so at worst
        values = {"colour": colour, "exceedance": bounds.at_least, "exceedance_at_most": bounds.at_most}
        sides.append(
            pd.DataFrame(values | {"deaths": results["expected_deaths"] * (harm is Harm.PEOPLE)}, results.index)
        )
    was, now = sides[0].align(sides[1], join="inner")
    is_moved = ~np.isclose(was.iloc[:, 1:], now.iloc[:, 1:], NOTICEABLE, 0, equal_nan=True).all(axis=1)
    pairs = results[["element_id", "place", "length_m"]].join(
        [was.add_suffix("_before"), now.add_suffix("_after")], how="inner"
    )
    pairs = pairs.assign(turns=was["colour"] != now["colour"], step=_measure_step(was, now))
    pairs = pairs[pd.Series(is_moved, was.index) | pairs["turns"]]
    return pairs.sort_values(["turns", "step", "exceedance_after"], ascending=False, kind="stable", key=abs)


def _measure_step(was: pd.DataFrame, now: pd.DataFrame) -> pd.Series:
    best, worst = ((now[name] - was[name]).fillna(0) for name in ("exceedance", "exceedance_at_most"))
    return best.where(best != 0, worst)


def list_touched(trial: Trial, name: str, harm: Harm, pairs: pd.DataFrame) -> Iterator[TouchedElement]:
    shown = pairs.head(MOST_LISTED).drop(columns=["turns", "deaths_before", "deaths_after"])
    was, now = (
        list_points(select_curves(one.curves[one.curves["element_id"].isin(shown.index)], harm))
        for one in (trial.before[name], trial.after[name])
    )
    for key, row in shown.to_dict("index").items():
        yield TouchedElement(name, harm, **row, curves_before=was.get(key, {}), curves_after=now.get(key, {}))


def find_limits(trial: Trial, name: str, harm: Harm) -> pd.Series:
    """Return the largest factor at which each element keeps the colour that it had. Red and unknown have none."""
    was = trial.before[name].results.query("is_asked")
    return pd.Series(find_next_limit(Bounds.read(was, harm).at_least, trial.plan.parameters), was["element_id"])


def find_capacity(trial: Trial) -> Capacity | None:
    """Search for the most newcomers that keep every colour, with the plan's changes made and its leavers gone."""
    if not (planned := sum(max(one.persons, 0) for one in trial.plan.people)):
        return None
    found, gaps = Capacity(MOST_PERSONS, planned), {zone.mode: zone.distance_m for zone in find_zones(trial)}
    for name in sorted(trial.reach, key=lambda name: gaps.get(name, np.inf)):  # the nearest mostly sets the limit
        vicinity, holds, fails = trial.cut(name, trial.plan.causes), -1, found.persons + 1
        # People move no result for water, which would take most of the time.
        vicinity = replace(vicinity, elements=vicinity.elements.drop(columns=list(MAPPED_BY.values()), errors="ignore"))
        persons = found.persons if found.mode else min(ceil(planned), MOST_PERSONS)
        while fails - holds > 1:
            excess = _screen_with(trial, vicinity, persons / planned)
            if (is_over := excess > 1).any():
                fails, vicinity = persons, vicinity.narrow(is_over)  # with fewer people, no other element turns
                found = Capacity(
                    0, planned, name, vicinity.elements["element_id"][vicinity.is_asked].iloc[excess[is_over].argmax()]
                )
            else:
                holds = persons
            persons = (
                MOST_PERSONS
                if fails > MOST_PERSONS
                else min(max(int(sqrt(max(holds, fails / 20) * fails)), holds + 1), fails - 1)
            )
        found = replace(found, persons=max(holds, 0))
    return found


def _screen_with(trial: Trial, vicinity: Vicinity, factor: float) -> np.ndarray:
    """Return each element's factor for people over its limit, with so many times the newcomers."""
    people = [one.scale(factor) if one.persons > 0 else one for one in trial.plan.people]
    screened = replace(vicinity, surroundings=settle(people, vicinity.surroundings)).surround().screen()
    limits = find_limits(trial, vicinity.mode.name, Harm.PEOPLE).reindex(vicinity.elements["element_id"]).to_numpy()
    return np.where(vicinity.is_asked, Bounds.read(screened.results, Harm.PEOPLE).at_least / limits, np.nan)
