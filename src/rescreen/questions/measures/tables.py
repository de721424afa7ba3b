"""The answer on measures, as tables for people and for a spreadsheet."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from rescreen.messages import Message, join, msg, translate
from rescreen.messages.terms import name_term
from rescreen.outputs.answer import Answer, Table, right
from rescreen.outputs.numbers import format_number
from rescreen.questions.measures.answer import MeasuresAnswer, StretchAnswer
from rescreen.questions.measures.effects import Effect, State
from rescreen.questions.measures.package import Package
from rescreen.risk.harms import Harm


def present_measures(answer: MeasuresAnswer, most: int | None = None) -> Answer:
    """Lay out an overview, if there are several stretches, and the measures and package of the first `most`."""
    tables, notes = [_tabulate_stretches(answer.stretches)] if len(answer.stretches) > 1 else [], []
    for stretch in answer.stretches[:most]:
        effects = [one for one in answer.measures if one.stretch == stretch.name and one.mode == stretch.mode]
        idle = Table(
            msg("Without effect here"), [msg("Measure"), ""], [[one.title, one.note] for one in effects if one.note]
        )
        tables += [
            _tabulate_effects(stretch, [one for one in effects if not one.note]),
            idle,
            tabulate_package(stretch.package),
        ]
    if left := len(answer.stretches[most:] if most else ()):
        notes.append(msg("--html and --output give the measures for the other {n:,} stretches too.", n=left))
    title = msg("Measures, release {n}", n=answer.release)
    return Answer(title, answer.summary, [*answer.notes, *notes], [one for one in tables if one.rows])


def tabulate_package(package: Package) -> Table:
    title = msg("The cheapest package") if package.reached else msg("The package that comes nearest")
    rows = [
        [
            one.title,
            one.stretch or f"{one.elements[0]} … {one.elements[-1]}",
            f"{one.km:.2f}",
            format_cost(one.yearly_cost_chf, one.placeholder),
        ]
        for one in package.measures
    ]
    return Table(title, [msg("Measure"), msg("Where"), right("km"), right(msg("CHF a year"))], rows)


def write_measures(path: Path, answer: MeasuresAnswer, language: str) -> None:
    """Write a workbook, or its first sheet as CSV."""
    from rescreen.outputs.tables.frames import write_csv
    from rescreen.outputs.workbook.book import write_workbook

    built = {(one.name, part.name): part for one in answer.stretches for part in one.package.measures}
    rows = [
        {name: value for name, value in vars(one).items() if name != "after"}
        | {"colour_after": one.after.colour, "exceedance_after": one.after.exceedance}
        | {"km_in_package": getattr(built.get((one.stretch, one.name)), "km", 0.0)}
        for one in answer.measures
    ]
    parts = [vars(one) | {"elements": "; ".join(one.elements)} for one in answer.package.measures]
    notes = [answer.summary, *(one.summary for one in answer.stretches if one.summary != answer.summary), *answer.notes]
    tables: dict[str, list[dict]] = {"measures": rows, "package": parts, "notes": [{"note": note} for note in notes]}
    sheets = {name: _make_frame(table, language) for name, table in tables.items()}
    write_csv(path, sheets["measures"]) if path.suffix.lower() == ".csv" else write_workbook(path, sheets, {})


def _make_frame(rows: Sequence[dict], language: str) -> pd.DataFrame:
    worded = [
        {key: translate(one, language) if isinstance(one, Message) else one for key, one in row.items()} for row in rows
    ]
    return pd.DataFrame(worded) if rows else pd.DataFrame({"name": []})


def _tabulate_stretches(stretches: Sequence[StretchAnswer]) -> Table:
    headers = [
        msg("Stretch"),
        msg("Now"),
        right(msg("Factor")),
        msg("Package"),
        msg("Then"),
        right(msg("Factor")),
        right(msg("CHF a year")),
    ]
    rows = []
    for one in stretches:
        parts = one.package.measures
        names = join((part.title for part in parts), ", ")
        package = (
            names
            if one.package.reached
            else join([msg("None suffices"), names and msg("nearest: {names}", names=names)], "; ")
        )
        now, then = ([name_term(state.colour), format_number(state.exceedance)] for state in (one.before, one.after))
        cost = format_cost(one.package.yearly_cost_chf, any(part.placeholder for part in parts))
        rows.append([join([name_term(one.mode), one.name], ", "), *now, package, *then, cost])
    return Table(msg("Stretches, the worst first"), headers, rows)


def _tabulate_effects(stretch: StretchAnswer, effects: Sequence[Effect]) -> Table:
    states = [stretch.before, *(one.after for one in effects)]
    harms = [harm for harm in Harm if not harm.is_water or any(one.exceedance_by_harm.get(harm) for one in states)]
    headers: list[str] = [
        msg("Measure"),
        right("km"),
        msg("Colour"),
        *(right(msg("Factor, {harm}", harm=harm.label)) for harm in harms),
    ]
    headers += [
        right(msg("Fewer deaths a year")),
        right(msg("CHF a year")),
        right(msg("Benefit ÷ cost")),
        right(msg("unweighted")),
    ]
    rows = [
        [msg("as released"), f"{sum(stretch.before.km.values()):.2f}", *_describe(stretch.before, harms), *[""] * 4]
    ]
    for one in effects:
        figures = [format_number(one.expected_deaths_fall), format_cost(one.yearly_cost_chf, one.placeholder)]
        figures += [format_number(one.benefit_cost_ratio), format_number(one.unweighted_benefit_cost_ratio)]
        rows.append([one.title, f"{one.km:.2f}", *_describe(one.after, harms), *figures])
    return Table(join([name_term(stretch.mode), stretch.name], ", "), headers, rows)


def _describe(state: State, harms: Sequence[Harm]) -> list[str]:
    return [name_term(state.colour), *(format_number(state.exceedance_by_harm.get(harm, np.nan)) for harm in harms)]


def format_cost(chf: float, is_placeholder: bool) -> str:
    return format_number(float(f"{chf:.2g}")) + "*" * is_placeholder
