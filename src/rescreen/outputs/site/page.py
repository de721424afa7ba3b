"""A site assessment as a page with plots, which needs no other file."""

from collections.abc import Mapping
from itertools import product

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from rescreen.messages import Message, join, msg, translate
from rescreen.outputs.plots import Points, draw_steps, render_svg
from rescreen.outputs.site.tables import LINE_NAMES, PLACE_NAMES, list_notes, tabulate_assessment
from rescreen.site.result import AssessmentResult, CaseResult

Series = dict[tuple[str, str], Points]  # by label and case


def render_assessment(result: AssessmentResult, language: str = "en") -> str:
    plots = {
        "societal": _draw_societal_risk(result.cases, language),
        "individual": _draw_individual_risk(result.cases, language),
    }
    environment = Environment(
        loader=PackageLoader("rescreen.outputs", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        finalize=lambda value: translate(value, language) if isinstance(value, Message) else value,
    )
    return environment.get_template("site/page.html").render(
        language=language,
        msg=msg,
        translate=translate,
        result=result,
        notes=list_notes(result),
        tables=tabulate_assessment(result),
        plots={name: render_svg(figure) for name, figure in plots.items() if figure},
    )


def _draw_societal_risk(cases: Mapping[str, CaseResult], language: str) -> Figure | None:
    risks = {name: case.societal_risk for name, case in cases.items() if case.societal_risk}
    if not risks:
        return None
    curves = {name: ([n for n, _ in one.curve], [f for _, f in one.curve]) for name, one in risks.items()}
    most = max(1000, *(2 * risk.most_deaths for risk in risks.values()))
    lines: Series = {}
    for (key, label), name in product(LINE_NAMES.items(), risks):
        line = risks[name].lines[key]
        if any(one.name == f"site.{key}_frequency" for one in cases[name].assumed):
            label = msg("{line} (assumed)", line=label)
        lines[label, name] = (1, most), (line.frequency, line.frequency * most**-line.slope)
    labels = msg("Deaths N"), msg("Frequency of N or more, a year")
    return draw_steps(curves, _merge(lines), labels, language=language)


def _draw_individual_risk(cases: Mapping[str, CaseResult], language: str) -> Figure | None:
    risks = {name: case.individual_risk for name, case in cases.items() if case.individual_risk}
    if not risks:
        return None
    curves: Series = {
        (label, name): (tuple(cases[name].bands.values()), tuple(band[place] for band in risks[name].values()))
        for (place, label), name in product(PLACE_NAMES.items(), risks)
    }
    reach = max(max(cases[name].bands.values()) for name in risks)
    limits = {"upper": msg("Intolerable above"), "lower": msg("Low up to here")}
    lines: Series = {
        (label, name): ((0, reach), (cases[name].individual_limits[key],) * 2)
        for (key, label), name in product(limits.items(), risks)
    }
    labels = msg("Distance from the track, m"), msg("Individual risk, a year")
    return draw_steps(_merge(curves), _merge(lines), labels, is_linear=True, language=language)


def _merge(series: Series) -> dict[str, Points]:
    """Name each series, and keep one of those that the cases share, or one would hide the other."""
    merged = {}
    for (label, case), points in series.items():
        is_shared = all(other == points for key, other in series.items() if key[0] == label)
        merged[label if is_shared else join([label, msg(case)], ", ")] = points
    return merged
