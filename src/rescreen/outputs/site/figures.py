"""The plots of an assessment's page."""

from collections.abc import Mapping
from itertools import product

from matplotlib.figure import Figure

from rescreen.outputs.plots import Points, draw_steps
from rescreen.outputs.site.tables import LINE_NAMES, Result
from rescreen.site.method.events import PLACES


def draw_assessment(result: Result) -> dict[str, Figure]:
    """Return a figure for each table that has one."""
    figures = {}
    if cases := _select(result, "societal_risk"):
        figures["societal"] = _draw_societal_risk(cases)
    if cases := _select(result, "individual_risk"):
        figures["individual"] = _draw_individual_risk(cases)
    return figures


def _draw_societal_risk(cases: Result) -> Figure:
    risks = {name: case["societal_risk"] for name, case in cases.items()}
    curves = {name: ([n for n, _ in one["curve"]], [f for _, f in one["curve"]]) for name, one in risks.items()}
    most = max(1000, *(2 * risk["most_deaths"] for risk in risks.values()))
    lines: dict[tuple[str, str], Points] = {}
    for key, name in product(LINE_NAMES, cases):
        line = risks[name]["lines"][key]
        label = f"{LINE_NAMES[key]} (assumed)" if _is_assumed(cases[name], key) else LINE_NAMES[key]
        lines[label, name] = (1, most), (line["frequency"], line["frequency"] * most ** -line["slope"])
    return draw_steps(curves, _merge(lines), ("Deaths N", "Frequency of N or more, a year"))


def _draw_individual_risk(cases: Result) -> Figure:
    curves = {
        (place.capitalize(), name): (
            tuple(case["bands"].values()),
            tuple(risks[place] for risks in case["individual_risk"].values()),
        )
        for place in PLACES
        for name, case in cases.items()
    }
    reach = max(max(case["bands"].values()) for case in cases.values())
    lines = {
        (label, name): ((0, reach), (case["individual_limits"][key],) * 2)
        for key, label in {"upper": "Intolerable above", "lower": "Low up to here"}.items()
        for name, case in cases.items()
    }
    labels = "Distance from the track, m", "Individual risk, a year"
    return draw_steps(_merge(curves), _merge(lines), labels, is_linear=True)


def _merge(series: Mapping[tuple[str, str], Points]) -> dict[str, Points]:
    """Draw once what the cases share, or one would hide the other. A key is a label and a case."""
    merged = {}
    for (label, case), points in series.items():
        is_shared = all(other == points for key, other in series.items() if key[0] == label)
        merged[label if is_shared else f"{label}, {case}"] = points
    return merged


def _is_assumed(case: Result, line: str) -> bool:
    return any(one["name"] == f"site.{line}_frequency" for one in case["assumed"])


def _select(result: Result, key: str) -> Result:
    return {name: case for name, case in result["cases"].items() if case[key]}
