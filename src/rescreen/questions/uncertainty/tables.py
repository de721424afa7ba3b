"""The uncertainty as tables: for people, and for a spreadsheet."""

from pathlib import Path

import pandas as pd

from rescreen.messages import msg, translate
from rescreen.messages.terms import name_term
from rescreen.outputs.answer import Answer, Table, right
from rescreen.outputs.numbers import format_number, format_tenths
from rescreen.outputs.tables.frames import write_csv
from rescreen.outputs.workbook.book import write_workbook
from rescreen.questions.uncertainty.result import COLUMNS, Uncertainty
from rescreen.risk.uncertainty.draws import INPUTS
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.tunnels import name_colour

MOST_PLACES = 10


def present_uncertainty(answer: Uncertainty) -> Answer:
    km = [
        [name_term(mode), name_colour(colour), *map(format_tenths, (one.released, one.mean)), _span(one.p05, one.p95)]
        for mode, colours in answer.km_by_mode.items()
        for colour, one in colours.items()
        if one.released or one.p95
    ]
    figures = map(right, (msg("As released"), msg("Mean"), msg("90 % interval")))
    deliveries = [[one.label, one.role, format_tenths(one.km)] for one in answer.next_delivery]
    tables = [
        Table(msg("Kilometres by colour"), [msg("Mode"), msg("Colour"), *figures], km),
        _tabulate_doubts(answer.elements),
        Table(msg("Which delivery to get next"), [msg("Input"), msg("Source"), right(msg("km made sure"))], deliveries),
    ]
    return Answer(msg("How sure are the colours?"), answer.statement, answer.notes, [one for one in tables if one.rows])


def write_uncertainty(path: Path, answer: Uncertainty, language: str) -> None:
    elements = pd.DataFrame(answer.elements).drop(columns="geometry")
    if path.suffix.lower() == ".csv":
        return write_csv(path, elements)
    modes = answer.km_by_mode.items()
    factors = [(name, one.describe_value(), one.mark, one.about) for name, one in answer.parameters.items()]
    sheets = {
        "notes": pd.DataFrame({"note": [translate(one, language) for one in (answer.statement, *answer.notes)]}),
        "elements": elements,
        "km": pd.DataFrame({"mode": mode, "colour": name, **vars(km[name])} for mode, km in modes for name in km),
        "next_delivery": pd.DataFrame(map(vars, answer.next_delivery), columns=["input", "role", "km"]),
        "parameters": pd.DataFrame(factors, columns=["parameter", "value", "mark", "about"]),
    }
    write_workbook(path, sheets, {**LEADING_COLUMNS, **COLUMNS})


def _span(low: float, high: float) -> str:
    return f"{format_tenths(low)} – {format_tenths(high)}"


def _tabulate_doubts(elements: pd.DataFrame) -> Table:
    """Give a row to each place, with the figures of its most doubtful green element."""
    doubts = elements[elements["in_doubt"]].sort_values("p_worse", ascending=False, kind="stable")
    places = doubts.assign(km=doubts.groupby(["mode", "place"])["length_m"].transform("sum") / 1000)
    places = places.drop_duplicates(["mode", "place"])
    rows: list[list[str]] = [
        [
            *(name_term(one.mode), one.place, format_tenths(one.km), f"{100 * one.p_worse:.0f} %"),
            f"{format_number(one.exceedance_p05)} – {format_number(one.exceedance_p95)}",
            INPUTS.get(one.improve_first, "–"),
        ]
        for one in places.head(MOST_PLACES).itertuples()
    ]
    if len(rest := places[MOST_PLACES:]):
        rows.append(["", msg("{n:,} more places", n=len(rest)), format_tenths(rest["km"].sum()), "", "", ""])
    figures = map(right, ("km", msg("Chance of worse, up to"), msg("Factor, 90 % interval")))
    return Table(msg("Greens in doubt"), [msg("Mode"), msg("Place"), *figures, msg("Improve first")], rows)
