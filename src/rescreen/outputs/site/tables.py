"""An assessment's result as tables of text, which the terminal and the page both show."""

from collections.abc import Iterable, Iterator
from typing import Any

from rescreen.messages import join, msg
from rescreen.messages.terms import name_term
from rescreen.outputs.answer import Table
from rescreen.site.method.risk import REPORTED_DEATHS
from rescreen.site.result import AssessmentResult

Row = tuple[str, ...]  # a label, and then the names that lead to its number in a case

LINE_NAMES = {
    "dnv_upper": msg("DNV upper"),
    "dnv_lower": msg("DNV lower"),
    "goteborg_workplaces": msg("Göteborg workplaces"),
    "goteborg_homes": msg("Göteborg homes"),
}
PLACE_NAMES = {"outdoors": msg("outdoors"), "indoors": msg("indoors")}


def tabulate_assessment(result: AssessmentResult) -> dict[str, Table]:
    """Return the tables that have any row, in the order in which they are shown."""
    events = [(name, "frequencies", name) for name in _list_keys(result, "frequencies")]
    tables = {
        "verdicts": _tabulate_verdicts(result),
        "societal": _compare(result, msg("Societal risk"), _list_societal_rows()),
        "individual": _compare(result, msg("Individual risk, a year"), _list_band_rows(result, "", "individual_risk")),
        "events": _compare(result, msg("Event frequencies, a year"), events),
        "impact": _compare(result, msg("Mechanical impact, which enters neither risk"), _list_impact_rows(result)),
        "inputs": _compare(result, msg("Inputs"), _list_input_rows(result), has_ratio=False),
        "assumed": _tabulate_parameters(result, "assumed", msg("Assumed values on which the result rests")),
        "supplied": _tabulate_parameters(result, "supplied", msg("Replaced parameters")),
    }
    return {name: table for name, table in tables.items() if table.rows}


def list_notes(result: AssessmentResult) -> list[str]:
    """List what a reader must know, each once. A note names its case unless it holds for all."""
    cases = result.cases.values()
    notes = [
        *([result.summary] if result.summary else []),
        *(result.screening.why_different if result.screening else []),
        msg("Low calls for no measures, ALARP for those of reasonable cost, and intolerable for a change of plan."),
    ]
    if any(one.name.startswith("site.dnv") for case in cases for one in case.assumed):
        notes.append(msg("The DNV lines by which societal risk is judged are assumed, as listed below."))
    if element := result.element:
        start = {"id": element["element_id"], "place": element["place"]}
        notes.append(msg("Both wagons and people start from the rail element {id} ({place}).", **start))
        notes += [msg("Its estimated attributes: {names}.", names=element["estimated"])] if element["estimated"] else []
        notes += [msg("Its flags: {names}.", names=element["flags"])] if element["flags"] else []
    for key, case in result.cases.items():
        for note in map(msg, case.notes):
            notes.append(note if all(note in other.notes for other in cases) else join([name_term(key), note], ": "))
    return list(dict.fromkeys(notes))


def _name_cases(result: AssessmentResult) -> list[str]:
    return [join([name_term(key), case.name], ": ") for key, case in result.cases.items()]


def _tabulate_verdicts(result: AssessmentResult) -> Table:
    rows: list[list[str]] = []
    for key in _list_keys(result, "verdicts"):
        band, _, place = key.partition(".")
        individual = msg("Individual risk, {band} m {place}", band=band, place=msg(place))
        label = individual if place else msg("Societal risk, {line}", line=LINE_NAMES.get(key, key.upper()))
        rows.append([label, *(name_term(case.verdicts.get(key, "")) for case in result.cases.values())])
    return Table(msg("Verdicts"), ["", *_name_cases(result)], rows)


def _list_societal_rows() -> Iterator[Row]:
    yield msg("Expected deaths a year"), "societal_risk", "expected_deaths"
    yield msg("Most deaths"), "societal_risk", "most_deaths"
    for n in REPORTED_DEATHS:
        yield msg("Frequency of {n} or more deaths, a year", n=n), "societal_risk", "frequency_of_at_least", str(n)
    for name, label in LINE_NAMES.items():
        yield msg("Ratio to the line {line}", line=label), "societal_risk", "lines", name, "ratio"
    yield msg("Deaths at the largest ratio to DNV"), "societal_risk", "lines", "dnv_lower", "at_deaths"


def _list_band_rows(result: AssessmentResult, title: str, *keys: str) -> Iterator[Row]:
    for band in _list_keys(result, *keys):
        for place, label in PLACE_NAMES.items():
            yield join([title, join([band, "m", label])], ", "), *keys, band, place


def _list_impact_rows(result: AssessmentResult) -> Iterator[Row]:
    yield msg("Farthest run along the track, m"), "impact", "run_m"
    yield msg("Farthest reach sideways, m"), "impact", "reach_m"
    yield msg("Derailments within reach, a year"), "impact", "derailments_per_year"
    for metres in _list_keys(result, "impact", "strikes_per_year"):
        yield msg("Strikes at {metres} m, a year", metres=metres), "impact", "strikes_per_year", metres


def _list_input_rows(result: AssessmentResult) -> Iterator[Row]:
    yield msg("Length of the stretch, m"), "length_m"
    yield msg("Share of the wagons by day"), "day_share"
    yield msg("Speed, km/h"), "speed_kmh"
    yield msg("Trains a day"), "trains_per_day"
    for name in _list_keys(result, "wagons"):
        yield msg("Wagons of class {name} a year", name=name), "wagons", name
    yield from _list_band_rows(result, msg("People by day"), "people", "day")
    yield from _list_band_rows(result, msg("People by night"), "people", "night")


def _compare(result: AssessmentResult, title: str, rows: Iterable[Row], has_ratio: bool = True) -> Table:
    cases, names = list(result.cases.values()), [*_name_cases(result), msg("Alternative ÷ baseline")]
    columns = [*cases, result.comparison] if has_ratio and result.comparison else cases
    cells = [
        [label, *(_format(_get(column, keys)) for column in columns)]
        for label, *keys in rows
        if any(_get(case, keys) is not None for case in cases)
    ]
    return Table(title, ["", *(join([">", name], "") for name in names[: len(columns)])], cells)


def _tabulate_parameters(result: AssessmentResult, kind: str, title: str) -> Table:
    users: dict[tuple[str, ...], list[str]] = {}
    for key, case in result.cases.items():
        for one in getattr(case, kind):
            value = join([_format(one.value), msg(one.unit)])
            users.setdefault((one.name, value, msg(one.source)), []).append(msg(key))
    rows = [[*row, join(keys, ", ")] for row, keys in users.items()]
    return Table(title, [msg("Parameter"), msg("Value"), msg("Source"), msg("Case")], rows)


def _list_keys(result: AssessmentResult, *keys: str) -> list[str]:
    return list(dict.fromkeys(key for case in result.cases.values() for key in _get(case, keys) or ()))


def _get(value: Any, keys: Iterable[str]) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else getattr(value, key, None)
    return value


def _format(value: Any) -> str:
    if isinstance(value, list):
        return msg("a table") if value and isinstance(value[0], dict) else ", ".join(map(_format, value))
    if value is None:
        return "–"
    return f"{value:.2e}" if 0 < value < 0.01 else f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
