"""The part of a what-if's answer that is about its site, as tables and plots."""

import numpy as np

from rescreen.messages import join, msg
from rescreen.messages.terms import name_term
from rescreen.outputs.answer import Answer, Table, right
from rescreen.outputs.numbers import format_number
from rescreen.questions.measures.answer import PLACEHOLDERS
from rescreen.questions.measures.tables import tabulate_package
from rescreen.questions.whatif.answer import WhatIfAnswer
from rescreen.questions.whatif.site import TouchedElement
from rescreen.risk.parameters import Parameters


def present_what_if(answer: WhatIfAnswer, most: int) -> Answer:
    """Lay out the `most` affected elements, and the package if there is one."""
    headers = [
        msg("Element"),
        msg("Place"),
        msg("Harm"),
        msg("Colour"),
        right(msg("Factor before")),
        right(msg("Factor after")),
    ]
    rows = [
        [
            one.element_id,
            join([name_term(one.mode), one.place], ", "),
            one.harm.label,
            join(map(name_term, dict.fromkeys([one.colour_before, one.colour_after])), " → "),
            _format_bounds(one.exceedance_before, one.exceedance_at_most_before),
            _format_bounds(one.exceedance_after, one.exceedance_at_most_after),
        ]
        for one in answer.elements[:most]
    ]
    tables, notes = [Table(msg("The elements most affected"), headers, rows)], list(answer.grounds)
    if answer.package:
        tables.append(tabulate_package(answer.package))
        notes += [PLACEHOLDERS] * any(one.placeholder for one in answer.package.measures)
    return Answer(answer.after, answer.summary, notes, [one for one in tables if one.rows])


def plot_what_if(answer: WhatIfAnswer, parameters: Parameters, language: str) -> dict[str, str]:
    """Draw the curves of the most affected element of each mode and harm, before and after."""
    from rescreen.outputs.plots import draw_curves, render_svg  # slow to load

    first: dict[tuple, TouchedElement] = {}
    plots: dict[str, str] = {}
    for one in answer.elements:
        first.setdefault((one.mode, one.harm), one)
    for one in first.values():
        curves: dict[str, tuple] = {}
        for when, own in ((msg("before"), one.curves_before), (msg("after"), one.curves_after)):
            pooled = [name for name in own if name in (one.harm.name_curve("all"), one.harm.worst_curve)]
            curves |= {join([name_term(name), when], ", "): tuple(np.transpose(own[name])) for name in pooled or own}
        figure = draw_curves(curves, parameters, one.harm.is_water, language=language)
        plots[join([one.element_id, one.place, one.harm.label], ", ")] = render_svg(figure)
    return plots


def _format_bounds(at_least: float, at_most: float) -> str:
    if np.isnan(at_least):
        return "–"
    if np.isnan(at_most):
        return f"≥ {format_number(at_least)}"
    return " … ".join(dict.fromkeys(map(format_number, (at_least, at_most))))
