"""What a plan does to the whole release, as the usual comparison."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rescreen.digest import digest_program
from rescreen.messages import msg
from rescreen.questions.whatif.trial import Trial
from rescreen.release.comparing.causes import Compute, Screening
from rescreen.release.comparing.compare import compare
from rescreen.release.records.comparison import ComparisonSummary, InputChange
from rescreen.screening.harms import HARM_COLUMNS

RESULTS = ["colour", "exceedance", "expected_deaths", "unknown_reason", "corridor_expected_deaths", *HARM_COLUMNS]


def compare_trial(trial: Trial) -> ComparisonSummary:
    stored, plan = trial.stored, trial.plan

    def recompute(name: str, causes: frozenset[str], compute: Compute) -> tuple[pd.Index, np.ndarray]:
        if name not in trial.reach:
            return pd.Index([]), np.zeros(0)
        vicinity = trial.lay(name, causes)
        return pd.Index(vicinity.elements["element_id"][vicinity.is_asked]), vicinity.expect(compute)[vicinity.is_asked]

    recipe = stored.manifest.recipe.model_copy(update={"program": digest_program()})
    if plan.has_parameters:
        recipe = recipe.model_copy(update={"parameters": plan.parameters.records})
    after = Screening(
        msg("the what-if '{name}'", name=plan.name),
        stored.manifest.model_copy(update={"recipe": recipe}),
        dict(stored.elements)
        | {name: _lay_over(stored.elements[name], one.results) for name, one in trial.after.items()},
        lambda: stored.inputs,
        plan.causes,
        recompute,
    )
    summary = compare(stored.screening, after).summary
    summary.inputs += _describe_plan(trial)
    return summary


def _lay_over(published: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    results = results[results["is_asked"]]
    at = pd.Index(results["element_id"]).get_indexer(published["element_id"])
    columns = published.columns.intersection(results.columns).intersection(RESULTS)
    new = results[columns].iloc[at].set_axis(published.index)
    return published.assign(**{name: new[name].where(at >= 0, published[name].astype(new[name].dtype)) for name in new})


def _describe_plan(trial: Trial) -> Iterator[InputChange]:
    was = msg("as released")
    for one in trial.plan.people:
        yield InputChange(kind="source", name=one.role, before=was, after=f"{one.persons:+,.0f}")
    for change in trial.plan.changes:
        elements = trial.stored.elements[change.mode]
        km = elements["length_m"][change.select(elements)].sum() / 1000
        parts = [f"{name} = {value}" for name, value in change.set.items()]
        parts += [f"{name} × {factor:g}" for name, factor in change.scale.items()]
        yield InputChange(kind="measure", name=f"{change.mode}, {km:,.2f} km", before=was, after=", ".join(parts))
