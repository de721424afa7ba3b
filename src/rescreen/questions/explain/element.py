"""From an element's colour back to scenarios, attributes, source rows, corrections and parameters."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from pydantic import BaseModel

from rescreen.digest import digest_program
from rescreen.errors import RescreenError
from rescreen.messages import msg
from rescreen.messages.storing import Text
from rescreen.modes import get_mode
from rescreen.questions.explain.assumptions import select_assumptions
from rescreen.questions.explain.harms import HarmVerdict, describe_carried, describe_water, list_verdicts
from rescreen.questions.explain.history import trace_history
from rescreen.questions.explain.people import screen_without_groups
from rescreen.questions.explain.stretch import Stretch, summarise_stretch
from rescreen.questions.explain.trace import trace_rows
from rescreen.questions.records import Record, list_points, list_records
from rescreen.release.computing.stages import add_attributes, gather_surroundings
from rescreen.release.computing.summary import sum_people_only_km
from rescreen.release.stored import StoredRelease
from rescreen.risk.bounds import reopen
from rescreen.risk.criteria import SLACK, rate_table
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameter, Parameters
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.mode import Column, Inputs, Mode, Network


class Explanation(BaseModel, extra="allow"):
    """All that lies behind one element's colour. Its further fields are the element's LEADING_COLUMNS."""

    release: int
    mode: str
    basis: Text
    people_only: bool
    deciding_harm: str | None = None
    harms: list[HarmVerdict] = []
    water: list[Text] = []  # what a spill reaches, if water decides
    to_survey: list[str] = []
    factor_without: dict[str, float] | None = None  # each group of people that matters, if people decide
    stretch: Stretch | None = None  # of which this is the worst element
    flags: list[Text]
    deciding_point: Record | None
    scenarios: list[Record]
    attributes: list[Record]
    sources: list[Record]
    corrections: list[Record]
    parameters: dict[str, Parameter]
    assumptions: list[Text]
    curves: dict[str, list[list[float]]]
    history: list[Record]
    notes: list[Text]


def explain_stretch(stored: StoredRelease, mode: str, positions: np.ndarray) -> Explanation:
    """Explain the worst of these elements, and sum up all of them if they are several."""
    elements = stored.elements[mode].iloc[positions]
    worst = elements["exceedance"].fillna(-1).to_numpy().argmax()
    explanation = explain_element(stored, mode, int(positions[worst]))
    explanation.stretch = summarise_stretch(elements) if len(positions) > 1 else None
    return explanation


def explain_element(stored: StoredRelease, mode: str, position: int) -> Explanation:
    summary, row = stored.manifest.modes[mode], stored.elements[mode].iloc[[position]]
    [element] = list_records(row)
    parameters = Parameters(stored.manifest.recipe.parameters).select(*summary.parameter_groups)
    curves = stored.release.read_part(mode, "curves", element["element_id"])
    # A worst case sets no colour. It tells why an element is unknown, or how near a green one is to that.
    is_worst_case = curves["curve"].isin([harm.worst_curve for harm in Harm])
    judged = curves if element["colour"] in ("green", "unknown") else curves[~is_worst_case]
    point = None if (carried := describe_carried(element)) else _find_deciding_point(judged, parameters)
    is_same_program = stored.manifest.recipe.program == digest_program()
    notes: list[str] = [] if is_same_program else [msg("Scenarios are computed by another version of the program.")]
    try:
        inputs = stored.inputs
    except RescreenError as error:
        inputs = None
        notes.append(msg("Scenarios and the rows' values need the snapshots. {error}", error=error.message))
    sources, corrections = trace_rows(stored, mode, position, inputs)
    own = row if is_same_program and get_mode(mode).is_separable else None
    scenarios, without = _compute_again(get_mode(mode), inputs, element, point, own) if point and inputs else ([], None)
    return Explanation(
        **{name: element.get(name) for name in LEADING_COLUMNS if name not in Explanation.model_fields},
        release=stored.manifest.number,
        mode=mode,
        basis=summary.basis,
        people_only=sum_people_only_km(row) > 0,
        flags=[summary.flags.get(name, name) for name in (element["flags"] or "").split(", ") if name],
        deciding_harm=element.get("deciding_harm") or (Harm.of_curve(point["curve"]) if point else None),
        harms=list_verdicts(row, parameters),
        water=[*carried, *describe_water(element, point, parameters)],
        to_survey=[name for name in (element.get("to_survey") or "").split(", ") if name],
        deciding_point=point,
        scenarios=scenarios,
        factor_without=without,
        attributes=_list_attributes(element, summary.columns),
        sources=sources,
        corrections=corrections,
        parameters=parameters.records,
        assumptions=select_assumptions(summary.assumptions, element),
        curves=list_points(curves).get(element["element_id"], {}),
        history=list(trace_history(stored, mode, position, notes)),
        notes=notes,
    )


def _list_attributes(element: Record, columns: Mapping[str, Column]) -> list[Record]:
    return [
        {"name": name, "value": element[name], "unit": one.unit, "mark": element.get(one.mark), "about": one.about}
        for name, one in columns.items()
        if name not in LEADING_COLUMNS and not name.endswith("_mark")
    ]


def _find_deciding_point(curves: pd.DataFrame, parameters: Parameters) -> Record | None:
    """Return the point that lies highest against the line. A pooled curve comes after its parts, and wins a tie."""
    ratio = rate_table(curves, parameters)
    if not ratio.any():
        return None
    at = np.flatnonzero(ratio == ratio.max())[-1]
    return {name: curves[name].iloc[at] for name in ("curve", "extent", "frequency")} | {"ratio": ratio[at]}


def _compute_again(
    mode: Mode, inputs: Inputs, element: Record, point: Record, row: pd.DataFrame | None
) -> tuple[list[Record], dict[str, float] | None]:
    """Find what a release does not store: the deciding scenarios and people. A `row` that suffices spares the rest."""
    network = add_attributes(mode, inputs) if row is None else Network(reopen(row).reset_index(drop=True))
    positions = np.flatnonzero(network.elements["element_id"] == element["element_id"])
    if not len(positions):
        return [], None
    is_water = Harm.of_curve(point["curve"]).is_water
    without = None if is_water else screen_without_groups(mode, network, inputs, positions[0])
    return _list_scenarios(mode, network, inputs, positions[0], point), without


def _list_scenarios(mode: Mode, network: Network, inputs: Inputs, position: int, point: Record) -> list[Record]:
    """List the scenarios whose frequencies add up to the deciding point, the most frequent first."""
    scenarios = mode.method.list_scenarios(network.elements, gather_surroundings(mode, network, inputs), position)
    names = scenarios["curve"].astype("str")
    is_on_curve = names == point["curve"]
    if not is_on_curve.any():  # a pooled curve, such as people_all, holds those of its family
        is_on_curve = names.str.startswith(point["curve"].removesuffix("all")) & ~names.isin(
            [harm.worst_curve for harm in Harm]
        )
    deciding = scenarios[is_on_curve & (scenarios["extent"] >= point["extent"] - SLACK) & (scenarios["frequency"] > 0)]
    deciding = deciding.assign(share=deciding["frequency"] / point["frequency"])
    return list_records(deciding.sort_values("frequency", ascending=False, kind="stable"))
