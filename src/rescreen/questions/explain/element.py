"""From an element's colour back to scenarios, attributes, source rows, corrections and parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from rescreen.digest import digest_program
from rescreen.errors import RescreenError
from rescreen.modes import get_mode
from rescreen.questions.explain.history import trace_history
from rescreen.questions.explain.trace import list_records, trace_rows
from rescreen.release.computing.stages import add_attributes, gather_surroundings
from rescreen.release.computing.summary import sum_people_only_km
from rescreen.release.stored import StoredRelease
from rescreen.risk.criteria import SLACK, rate_table
from rescreen.risk.parameters import Parameters
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.mode import Column, Inputs


def explain_element(opened: StoredRelease, mode: str, position: int) -> dict[str, Any]:
    manifest, summary = opened.manifest, opened.manifest.modes[mode]
    element = list_records(opened.elements[mode].iloc[[position]])[0]
    parameters = Parameters(manifest.recipe.parameters).select(*summary.parameter_groups)
    curves = opened.release.read_part(mode, "curves", element["element_id"])
    point = _find_deciding_point(curves, parameters)
    inputs, notes = _load_inputs(opened)
    sources, corrections = trace_rows(opened, mode, position, inputs)
    return {
        "release": manifest.number,
        "mode": mode,
        **{name: element[name] for name in LEADING_COLUMNS},
        "basis": summary.basis,
        "people_only": sum_people_only_km(opened.elements[mode].iloc[[position]]) > 0,
        "flags": [summary.flags.get(name, name) for name in (element["flags"] or "").split(", ") if name],
        "deciding_point": point,
        "scenarios": _list_deciding_scenarios(opened, mode, element["element_id"], point) if point and inputs else [],
        "attributes": _list_attributes(element, summary.columns),
        "sources": sources,
        "corrections": corrections,
        "parameters": parameters.records,
        "assumptions": summary.assumptions,
        "curves": _list_points(curves),
        "history": list(trace_history(opened, mode, position, notes)),
        "notes": notes,
    }


def _load_inputs(opened: StoredRelease) -> tuple[Inputs | None, list[str]]:
    """Return the inputs if the snapshots are at hand, and notes on what limits the explanation."""
    notes = []
    if opened.manifest.recipe.program != digest_program():
        notes.append("Scenarios are computed by another version of the program.")
    try:
        return opened.inputs, notes
    except RescreenError as error:
        return None, [*notes, f"Scenarios and the rows' values need the snapshots. {error}"]


def _list_attributes(element: Mapping[str, Any], columns: Mapping[str, Column]) -> list[dict[str, Any]]:
    return [
        {"name": name, "value": element[name], "unit": one.unit, "mark": element.get(one.mark), "about": one.about}
        for name, one in columns.items()
        if name not in LEADING_COLUMNS and not name.endswith("_mark")
    ]


def _list_points(curves: pd.DataFrame) -> dict[str, np.ndarray]:
    by_name = curves.groupby("curve", sort=False, observed=True)
    return {name: points[["extent", "frequency"]].to_numpy() for name, points in by_name}


def _find_deciding_point(curves: pd.DataFrame, parameters: Parameters) -> dict[str, Any] | None:
    """The point that lies highest against the line. A pooled curve comes after its parts, and wins a tie."""
    ratio = rate_table(curves, parameters)
    if not ratio.any():
        return None
    at = np.flatnonzero(ratio == ratio.max())[-1]
    return {name: curves[name].iloc[at] for name in ("curve", "extent", "frequency")} | {"ratio": ratio[at]}


def _list_deciding_scenarios(
    opened: StoredRelease, name: str, element_id: str, point: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """The scenarios whose frequencies add up to the deciding point, the most frequent first."""
    mode = get_mode(name)
    network = add_attributes(mode, opened.inputs)
    positions = np.flatnonzero(network.elements["element_id"] == element_id)
    if not len(positions):
        return []
    scenarios = mode.method.list_scenarios(
        network.elements, gather_surroundings(mode, network, opened.inputs), int(positions[0])
    )
    names = scenarios["curve"].astype("str")
    is_on_curve = names == point["curve"]
    if not is_on_curve.any():  # a pooled curve, such as people_all, holds those of its family
        is_on_curve = names.str.startswith(point["curve"].removesuffix("all"))
    deciding = scenarios[is_on_curve & (scenarios["extent"] >= point["extent"] - SLACK) & (scenarios["frequency"] > 0)]
    deciding = deciding.assign(share=deciding["frequency"] / point["frequency"])
    return list_records(deciding.sort_values("frequency", ascending=False, kind="stable"))
