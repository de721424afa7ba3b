"""Which inputs of one element are worth measuring better, by its mode's real model."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.messages import list_some
from rescreen.risk.parameters import Parameters
from rescreen.risk.sensitivity.measures import Model, find_elasticities, sample_sobol, share_elasticities
from rescreen.risk.sensitivity.ranges import Range, list_ranges, override_ranges, vary
from rescreen.screening.mode import Inputs, Mode, Surroundings

NO_EFFECT = 1e-12  # a total index that is only rounding


def rank_element(
    mode: Mode, element: pd.Series, parameters: Parameters, overrides: Sequence[str] = ()
) -> dict[str, Any]:
    """Rank the inputs for each output that the element has. Outputs are per year and 100 m."""
    rules = [rule for rule in parameters["sensitivity.ranges"] if rule["mode"] == mode.name]
    if not rules:
        raise UsageError(f"sensitivity.ranges has no input of the mode {mode.name}. Choose a road or railway.")
    element = pd.Series(element.drop("geometry", errors="ignore").to_dict() | {"length_m": 100.0})
    values = _expect_outputs(mode, element, parameters)
    ranges = override_ranges(list_ranges(element, _list_marks(mode, element), rules), overrides)
    varied = [one for one in ranges if one.is_varied]
    if not varied:
        raise UsageError("No input has a range. Give one with --range NAME=LOW:HIGH.")

    def make_model(output: str) -> Model:
        return lambda runs: _expect(mode, vary(element, varied, runs), parameters, output)

    return {
        "element_id": element["element_id"],
        "mode": mode.name,
        "basis": mode.method.describe_basis(parameters).sentence,
        "indicative": mode.method.describe_basis(parameters).is_indicative,
        "outputs": {
            name: {"value": value} | _rank(make_model(name), varied, parameters["sensitivity.runs"])
            for name, value in values.dropna().items()
        },
        "not_assessed": list(values.index[values.isna()]),
        "not_varied": [one.name for one in ranges if not one.is_varied],
    }


def rank_row(
    mode: Mode, path: Path, element_id: str | None, inputs: Inputs, overrides: Sequence[str] = ()
) -> dict[str, Any]:
    """Rank the inputs of a row of a user's table, which need not be named if it is the only one."""
    network = mode.table.read_elements(path, inputs)
    ids = network.elements["element_id"].tolist()
    if element_id not in ids and (element_id is not None or len(ids) > 1):
        fault = f"there is no element '{element_id}'." if element_id else f"it has {len(ids):,} elements."
        raise UsageError(f"{path.name}: {fault} Give --element one of {list_some(ids)}.")
    row = network.elements.iloc[ids.index(element_id) if element_id else 0]
    return rank_element(mode, row, inputs.parameters, overrides) | {"findings": network.findings}


def _list_marks(mode: Mode, element: pd.Series) -> dict[str, str]:
    """A user's table has no mark for what it must state. A column that never has one is a model's figure."""
    return {
        name: element.get(column.mark, "measured") if column.mark else "estimated"
        for name, column in mode.columns.items()
        if name in element and not name.endswith("_mark")
    }


def _expect_outputs(mode: Mode, element: pd.Series, parameters: Parameters) -> pd.Series:
    """Return each output as the element is now, or NaN where it is not assessed."""
    alone = vary(element, [], np.empty((0, 1)))
    outputs = ["deaths", *(mode.water.expect_water_harm(alone, parameters) if mode.water else ())]
    values = pd.Series({output: _expect(mode, alone, parameters, output)[0] for output in outputs})
    if np.isnan(values["deaths"]):
        reason = element["unknown_reason"] or "the method does not cover it"
        raise UsageError(f"The element '{element['element_id']}' is unknown ({reason}). Choose another.")
    return values


def _expect(mode: Mode, table: pd.DataFrame, parameters: Parameters, output: str) -> np.ndarray:
    if output == "deaths" or mode.water is None:
        return mode.method.expect_deaths(table, Surroundings({}, parameters))
    return mode.water.expect_water_harm(table, parameters)[output].to_numpy()


def _rank(model: Model, ranges: Sequence[Range], runs: int) -> dict[str, list[Any]]:
    """List the inputs by their total index, and apart from them those that do not move the output."""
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
    return {"inputs": rows[:count], "without_effect": [row["input"] for row in rows[count:]]}
