"""Which inputs of one element are worth measuring better, by its mode's real model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.pipeline import sampling as pipelines
from rescreen.questions.records import Record
from rescreen.risk.parameters import Parameters, load_parameters
from rescreen.risk.sensitivity.measures import Model, find_elasticities, sample_sobol, share_elasticities
from rescreen.risk.sensitivity.ranges import Range, list_ranges, override_ranges, vary
from rescreen.screening.mode import Inputs, Mode, Surroundings

NO_EFFECT = 1e-12  # a total index that is only rounding


@dataclass(frozen=True)
class RankedOutput:
    value: float  # per year and 100 m
    inputs: list[Record]  # by their total index
    without_effect: list[str]


@dataclass(frozen=True)
class Ranking:
    element_id: str
    mode: str
    basis: str
    indicative: bool
    outputs: dict[str, RankedOutput]
    not_assessed: list[str]
    not_varied: list[str]
    findings: Sequence[Finding] = ()


def rank_element(mode: Mode, element: pd.Series, surroundings: Surroundings, overrides: Sequence[str] = ()) -> Ranking:
    """Rank the inputs for each output that the element has. Only a pipeline's needs what is `nearby`."""
    parameters = surroundings.parameters
    tables = (one["sensitivity.ranges"] for one in (parameters, load_parameters()))  # an older one lacks pipelines
    rules = next(filter(None, ([rule for rule in table if rule["mode"] == mode.name] for table in tables)), [])
    element = pd.Series(element.drop("geometry", errors="ignore").to_dict() | {"length_m": 100.0})
    marks = _list_marks(mode, element)
    models: dict[str, Callable] = {"deaths": partial(_expect, mode, parameters, "deaths")}
    if mode.name == "pipeline":
        factors, models["deaths"] = pipelines.model_element(element, surroundings)
        element, marks = pd.concat([element, factors["value"]]), marks | factors["mark"].to_dict()
    name, alone = element["element_id"], vary(element, [], np.empty((0, 1)))
    for output in mode.water.expect_water_harm(alone, parameters) if mode.water else ():
        models[output] = partial(_expect, mode, parameters, output)
    values = pd.Series({output: model(alone)[0] for output, model in models.items()})
    if np.isnan(values["deaths"]):
        reason = msg(element["unknown_reason"]) or msg("the method does not cover it")
        raise UsageError("The element '{name}' is unknown ({reason}). Choose another.", name=name, reason=reason)
    ranges = override_ranges(list_ranges(element, marks, rules), overrides)
    if not (varied := [one for one in ranges if one.is_varied]):
        raise UsageError("No input has a range. Give one with --range NAME=LOW:HIGH.")

    def make_model(output: str) -> Model:
        return lambda runs: models[output](vary(element, varied, runs))

    basis, runs = mode.method.describe_basis(parameters), parameters["sensitivity.runs"]
    ranked = {output: _rank(value, make_model(output), varied, runs) for output, value in values.dropna().items()}
    lacking, fixed = list(values.index[values.isna()]), [one.name for one in ranges if not one.is_varied]
    return Ranking(name, mode.name, basis.sentence, basis.is_indicative, ranked, lacking, fixed)


def rank_row(mode: Mode, path: Path, name: str | None, inputs: Inputs, overrides: Sequence[str] = ()) -> Ranking:
    """Rank the inputs of a row of a user's table, which need not be named if it is the only one."""
    network = mode.table.read_elements(path, inputs)
    ids = network.elements["element_id"].tolist()
    if name not in ids and (name is not None or len(ids) > 1):
        why = msg("there is no element '{name}'.", name=name) if name else msg("it has {n:,} elements.", n=len(ids))
        raise UsageError("{file}: {why} Give --element one of {ids}.", file=path.name, why=why, ids=list_some(ids))
    row = network.elements.iloc[ids.index(name) if name else 0]
    ranking = rank_element(mode, row, Surroundings(network.nearby, inputs.parameters), overrides)
    return replace(ranking, findings=network.findings)


def _list_marks(mode: Mode, element: pd.Series) -> dict[str, str]:
    """Return each input's mark. A user's table has none for what it must state, and a model's figure never has."""
    return {
        name: element.get(column.mark, "measured") if column.mark else "estimated"
        for name, column in mode.columns.items()
        if name in element and not name.endswith("_mark")
    }


def _expect(mode: Mode, parameters: Parameters, output: str, table: pd.DataFrame) -> np.ndarray:
    if output == "deaths" or mode.water is None:
        return mode.method.expect_deaths(table, Surroundings({}, parameters))
    return mode.water.expect_water_harm(table, parameters)[output].to_numpy()


def _rank(value: float, model: Model, ranges: Sequence[Range], runs: int) -> RankedOutput:
    base, low, high = np.array([one.span for one in ranges], float).T
    elasticities = np.where(base >= 0, find_elasticities(model, base), np.nan)
    shares = np.where(base >= 0, share_elasticities(np.nan_to_num(elasticities)), np.nan)
    first, total = sample_sobol(model, low, high, runs)
    rows = [
        {
            "input": one.name,
            "mark": one.mark,
            "value": None if len(one.columns) > 1 or pd.isna(one.value) else one.value,
            "range": one.describe(),
            "elasticity": elasticities[at],
            "derivative_percent": 100 * shares[at],
            "sobol_percent": 100 * first[at],
            "total_sobol_percent": 100 * total[at],
        }
        for at, one in sorted(enumerate(ranges), key=lambda pair: -total[pair[0]])
    ]
    count = int((total > NO_EFFECT).sum())
    return RankedOutput(value, rows[:count], [row["input"] for row in rows[count:]])
