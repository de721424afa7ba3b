"""What each measure does on a stretch, what it costs, and what that is worth."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.questions.changes import check_scaled, explain_no_effect, name_place
from rescreen.questions.measures.catalogue import Measure
from rescreen.questions.vicinity.screening import Vicinity
from rescreen.questions.vicinity.visitors import list_steps, select_curves
from rescreen.release.computing.summary import sum_km_by_colour
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Screened

WORST_FIRST = ("red", "orange", "yellow", "unknown", "green")
SUBSTANCE_CURVES = ["people_petrol", "people_propane", "people_chlorine"]  # people_all holds them


@dataclass(frozen=True)
class State:
    """A stretch's result. Factors are its largest; where an input is missing, those of the best case."""

    colour: str
    colour_at_most: str
    km: dict[str, float]
    exceedance: float
    exceedance_by_harm: dict[Harm, float]
    expected_deaths: float


@dataclass(frozen=True)
class Effect:
    """One measure on the whole of a stretch, as far as it applies. Money is CHF a year."""

    name: str
    title: str
    mode: str
    stretch: str
    km: float
    yearly_cost_chf: float
    placeholder: bool
    after: State
    exceedance_fall: float
    expected_deaths_fall: float
    benefit_chf: float  # with more weight on large accidents
    benefit_cost_ratio: float
    unweighted_benefit_chf: float
    unweighted_benefit_cost_ratio: float
    note: str  # why it has no effect, if it has none


def describe_state(results: pd.DataFrame) -> State:
    factors = {harm: float(np.fmax.reduce(Bounds.read(results, harm).at_least)) for harm in Harm}
    factors = {harm: factor for harm, factor in factors.items() if not np.isnan(factor)}
    colours = results["colour"], results.get("colour_at_most", results["colour"])
    colour, at_most = (next(name for name in WORST_FIRST if (one == name).any()) for one in colours)
    largest, deaths = max(factors.values(), default=np.nan), results["expected_deaths"].sum()
    return State(colour, at_most, sum_km_by_colour(results), largest, factors, deaths)


def try_measures(
    vicinity: Vicinity, is_own: np.ndarray, name: str, measures: list[Measure], economics: Parameters
) -> list[Effect]:
    """Try each measure alone on the stretch's own elements, and return the effects, the best value first."""
    before, elements, effects = vicinity.screen(), vicinity.elements, []
    was, added = describe_state(before.results[is_own]), _weigh_large_accidents(vicinity, before, is_own, economics)
    for measure in measures:
        is_treated = measure.applies(elements) & is_own
        with name_place(measure.name):
            check_scaled(measure.change, elements[is_treated])
        changed = vicinity.change(measure.on(elements, is_treated))
        after = changed.screen() if is_treated.any() else before
        now, km = describe_state(after.results[is_own]), elements["length_m"][is_treated].sum() / 1000
        note, fall, weighted_fall = "", was.expected_deaths - now.expected_deaths, 0.0
        if not is_treated.any():
            note = msg("It applies nowhere here, by its condition on {names}.", names=", ".join(measure.where))
        elif is_unmoved(before, after):
            note = explain_no_effect(measure.change, before.results[is_treated], vicinity.parameters)
        else:
            weighted_fall = fall + added - _weigh_large_accidents(changed, after, is_own, economics)
        cost, value = measure.cost(km), economics["measures.value_of_life_chf"]
        worth = [(value * one, value * one / cost if cost else np.nan) for one in (weighted_fall, fall)]
        about = measure.name, measure.title, vicinity.mode.name, name, km, cost, measure.is_placeholder
        effects.append(Effect(*about, now, was.exceedance - now.exceedance, fall, *worth[0], *worth[1], note))
    return sorted(effects, key=lambda one: (bool(one.note), -one.benefit_chf / max(one.yearly_cost_chf, 1)))


def is_unmoved(before: Screened, after: Screened) -> bool:
    figures = (one.results.filter(regex="^(exceedance|expected_deaths)") for one in (before, after))
    return before.curves.equals(after.curves) and pd.DataFrame.equals(*figures)


def _weigh_large_accidents(vicinity: Vicinity, screened: Screened, is_own: np.ndarray, economics: Parameters) -> float:
    """Return what the weight max(1, deaths / 10) adds to the expected deaths of the elements' own accidents."""
    alone = vicinity.separate().screen() if vicinity.is_coupled else screened
    lengths = alone.results[is_own].set_index("element_id")["length_m"]
    curves = select_curves(alone.curves, Harm.PEOPLE)
    steps = list_steps(curves[~curves["curve"].isin([*SUBSTANCE_CURVES, Harm.PEOPLE.worst_curve])])
    added = steps["frequency"] * steps["extent"] * (steps["extent"] / economics["measures.aversion_deaths"] - 1).clip(0)
    per_100_m = lengths.reindex(steps["element_id"].astype("str")).fillna(0).to_numpy() / 100
    return (added * per_100_m).sum()
