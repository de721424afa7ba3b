"""The sheets that overview.xlsx opens with: the summary and the hot spots' curves, both with charts."""

import xlsxwriter

from rescreen.messages import join, msg
from rescreen.messages.terms import name_cause, name_term
from rescreen.outputs.labels import count_colours, list_limits
from rescreen.outputs.overview.curves import MOST_CURVES, add_curves
from rescreen.outputs.overview.page import Page
from rescreen.outputs.palette import SHOWN_STYLES
from rescreen.outputs.plots.figures import HUES
from rescreen.outputs.report.opening import describe_change, describe_state, write_headline
from rescreen.release.making.draft import Draft
from rescreen.risk.parameters import Parameters
from rescreen.screening.layer import Layer


def add_charted_sheets(book: xlsxwriter.Workbook, draft: Draft) -> None:
    manifest = draft.manifest
    page = Page(book, msg("Summary"), manifest.language)
    page.say(
        join(
            [manifest.recipe.name, msg("Release {number}", number=manifest.number), f"{manifest.created:%d.%m.%Y}"],
            " · ",
        ),
        16,
    )
    page.say(describe_state(manifest))
    for comparison in filter(
        None, (draft.comparison, draft.baseline if manifest.recipe.baseline != manifest.previous else None)
    ):
        page.say(join([write_headline(comparison.summary), *describe_change(comparison.summary)]))
    if manifest.held_for:
        page.say(join([msg("Held for approval when it was made."), *map(msg, manifest.held_for)]))
    for layer in draft.layers.values():
        _add_mode(page, layer, draft)
        page.turn()
    if draft.comparison and any(draft.comparison.summary.causes.values()):
        summary = draft.comparison.summary
        page.say(msg("Why"), 14)
        causes = [
            [name_cause(name), part, *([part / summary.deaths_before] if summary.deaths_before else [])]
            for name, part in summary.causes.items()
        ]
        rows = page.tabulate(
            [msg("Cause"), msg("Expected deaths a year"), msg("Change")],
            causes,
            ["+0.00E+00;-0.00E+00;0", "+0.0%;-0.0%;0"],
        )
        chart = book.add_chart({"type": "bar"})
        chart.add_series(
            {
                "categories": page.refer(rows, 0),
                "values": page.refer(rows, len(causes[0]) - 1),
                "fill": {"color": HUES[0]},
            }
        )
        chart.set_y_axis({"reverse": True, "label_position": "low"})
        chart.set_x_axis({"num_format": "0.0%" if summary.deaths_before else "0E+00"})
        chart.set_legend({"none": True})
        page.place(chart, msg("Change in expected deaths a year"))
    page.say(msg("What is assumed"), 14)
    for sentence in dict.fromkeys(one for layer in draft.layers.values() for one in layer.assumptions):
        page.say(msg(sentence))
    page.say(msg("All parameters, with their sources, are in results.xlsx."))
    page = Page(book, msg("Cumulative curves"), manifest.language)
    page.say(msg("The worst element of each of the first {count} hot spots of a mode", count=MOST_CURVES), 14)
    for layer in draft.layers.values():
        add_curves(page, layer, Parameters(manifest.recipe.parameters))


def _add_mode(page: Page, layer: Layer, draft: Draft) -> None:
    page.row += 1
    page.say(name_term(layer.mode), 14)
    page.say(join([msg(layer.basis.sentence), *list_limits(layer.elements, layer.mode)]))
    colours, counted = count_colours({"now": layer.elements})
    lengths = [[label, *km] for label, _, km in counted]
    if draft.comparison:
        change = draft.comparison.summary.modes[layer.mode]
        old = change.km_shown[0]
        lengths.insert(
            0, [join([lengths[0][0], draft.comparison.summary.before], ", "), *(old.get(name, 0) for name in colours)]
        )
    rows = page.tabulate(["km", *map(name_term, colours)], lengths, ["#,##0.0#"])
    chart = page.book.add_chart({"type": "bar", "subtype": "stacked"})
    for column, name in enumerate(colours, 1):
        series = {"categories": page.refer(rows, 0), "values": page.refer(rows, column), "gap": 60}
        chart.add_series(series | {"name": page.word(name_term(name)), "fill": {"color": SHOWN_STYLES[name].line}})
    chart.set_y_axis({"reverse": True})
    page.place(chart, msg("Kilometres by colour and harm"))
