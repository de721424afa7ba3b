"""A site assessment as a page with plots, which needs no other file."""

from collections.abc import Mapping
from itertools import product

from markupsafe import Markup

from rescreen.messages import Message, join, msg
from rescreen.messages.terms import name_term
from rescreen.outputs.plots import Points, draw_steps
from rescreen.outputs.report.rendering import inline_figure, render_page
from rescreen.outputs.site.tables import LINE_NAMES, PLACE_NAMES, list_notes, tabulate_assessment
from rescreen.site.result import AssessmentResult, CaseResult

Series = dict[tuple[str, str], Points]  # by label and case


GRAVITY = {"low": 0, "alarp": 1, "unknown": 2, "intolerable": 3}  # a verdict's code may have a doubt behind it


def render_assessment(result: AssessmentResult, language: str = "en") -> str:
    plots = {
        "societal": _draw_societal_risk(result.cases, language),
        "individual": _draw_individual_risk(result.cases, language),
    }
    return render_page(
        "site.html",
        language,
        report=result.page and "./" + "../" * result.page.count("/") + "report.html",
        result=result,
        verdicts=[_write_verdict(name, case) for name, case in reversed(result.cases.items())],
        notes=list_notes(result),
        tables=tabulate_assessment(result),
        plots=plots,
    )


def _write_verdict(name: str, case: CaseResult) -> Message:
    individual = [verdict for subject, verdict in case.verdicts.items() if "." in subject] or ["unknown"]
    worst = max(individual, key=lambda verdict: GRAVITY.get(verdict.partition(" ")[0], GRAVITY["unknown"]))
    return msg(
        "{case}: societal risk is {societal}, and individual risk at worst {individual}.",
        case=name_term(name),
        societal=name_term(case.verdicts.get("dnv", "unknown")),
        individual=name_term(worst),
    )


def _draw_societal_risk(cases: Mapping[str, CaseResult], language: str) -> Markup | None:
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
    return _draw({msg(name): points for name, points in curves.items()}, _merge(lines), labels, language)


def _draw_individual_risk(cases: Mapping[str, CaseResult], language: str) -> Markup | None:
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
    return _draw(_merge(curves), _merge(lines), labels, language, is_linear=True)


def _draw(
    curves: Mapping[str, Points],
    lines: Mapping[str, Points],
    labels: tuple[str, str],
    language: str,
    is_linear: bool = False,
) -> Markup:
    return inline_figure(draw_steps(curves, lines, labels, is_linear), [*curves, *lines, *labels], language)


def _merge(series: Series) -> dict[str, Points]:
    """Name each series, and keep one of those that the cases share, or one would hide the other."""
    merged = {}
    for (label, case), points in series.items():
        is_shared = all(other == points for key, other in series.items() if key[0] == label)
        merged[label if is_shared else join([label, msg(case)], ", ")] = points
    return merged
