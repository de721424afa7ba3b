"""An assessment's result as tables of text, which the terminal and the page both show."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from rescreen.site.method.events import PLACES
from rescreen.site.method.land_use import PERIODS
from rescreen.site.method.risk import REPORTED_DEATHS

Result = Mapping[str, Any]
Row = tuple[str, tuple[str, ...]]  # a label, and the keys that lead to its number in a case

LINE_NAMES = {
    "dnv_upper": "DNV upper",
    "dnv_lower": "DNV lower",
    "goteborg_workplaces": "Göteborg workplaces",
    "goteborg_homes": "Göteborg homes",
}
LEGEND = "Low calls for no measures, ALARP for those of reasonable cost, and intolerable for a change of plan."
ASSUMED_LINES = "The DNV lines by which societal risk is judged are assumed, as listed below."
INPUT_NAMES = {
    "length_m": "Length of the stretch, m",
    "day_share": "Share of the wagons by day",
    "speed_kmh": "Speed, km/h",
    "trains_per_day": "Trains a day",
}


@dataclass(frozen=True)
class Table:
    title: str
    headers: list[str]  # one that begins with '>' is over numbers
    rows: list[list[str]]


def tabulate_assessment(result: Result) -> dict[str, Table]:
    """Return the tables that have any row, in the order in which they are shown."""
    events = [(name, ("frequencies", name)) for name in _list_keys(result, "frequencies")]
    tables = {
        "verdicts": _tabulate_verdicts(result),
        "societal": _compare(result, "Societal risk", _list_societal_rows()),
        "individual": _compare(result, "Individual risk, a year", _list_band_rows(result, "individual_risk")),
        "events": _compare(result, "Event frequencies, a year", events),
        "impact": _compare(result, "Mechanical impact, which enters neither risk", _list_impact_rows(result)),
        "inputs": _compare(result, "Inputs", _list_input_rows(result), has_ratio=False),
        "assumed": _tabulate_parameters(result, "assumed", "Assumed values on which the result rests"),
        "supplied": _tabulate_parameters(result, "supplied", "Replaced parameters"),
    }
    return {name: table for name, table in tables.items() if table.rows}


def list_notes(result: Result) -> list[str]:
    """Say each note once, and name its case unless it holds for all."""
    cases = result["cases"]
    notes = [
        note if all(note in other["notes"] for other in cases.values()) else f"{key.capitalize()}: {note}"
        for key, case in cases.items()
        for note in case["notes"]
    ]
    assumed = {one["name"] for case in cases.values() for one in case["assumed"]}
    caveat = [ASSUMED_LINES] if any(name.startswith("site.dnv") for name in assumed) else []
    return [LEGEND, *caveat, *_describe_element(result["element"]), *dict.fromkeys(notes)]


def _name_cases(result: Result) -> list[str]:
    return [": ".join(filter(None, [key.capitalize(), case["name"]])) for key, case in result["cases"].items()]


def _describe_element(element: Result | None) -> list[str]:
    if not element:
        return []
    notes = [f"Both wagons and people start from the rail element {element['element_id']} ({element['place']})."]
    if element["estimated"]:
        notes.append(f"Its estimated attributes: {element['estimated']}.")
    if element["flags"]:
        notes.append(f"Its flags: {element['flags']}.")
    return notes


def _tabulate_verdicts(result: Result) -> Table:
    societal = {"dnv": "DNV"} | LINE_NAMES
    rows = [
        [
            f"Societal risk, {societal[key]}" if key in societal else f"Individual risk, {key.replace('.', ' m ')}",
            *(case["verdicts"].get(key, "").replace("alarp", "ALARP") for case in result["cases"].values()),
        ]
        for key in _list_keys(result, "verdicts")
    ]
    return Table("Verdicts", ["", *_name_cases(result)], rows)


def _list_societal_rows() -> list[Row]:
    rows: list[Row] = [("Expected deaths a year", ("expected_deaths",)), ("Most deaths", ("most_deaths",))]
    rows += [
        (f"Frequency of {n} or more deaths, a year", ("frequency_of_at_least", n)) for n in map(str, REPORTED_DEATHS)
    ]
    rows += [(f"Ratio to the line {label}", ("lines", name, "ratio")) for name, label in LINE_NAMES.items()]
    rows += [("Deaths at the largest ratio to DNV", ("lines", "dnv_lower", "at_deaths"))]
    return [(label, ("societal_risk", *keys)) for label, keys in rows]


def _list_band_rows(result: Result, *keys: str, prefix: str = "") -> list[Row]:
    bands = _list_keys(result, *keys)
    return [(f"{prefix}{band} m {place}", (*keys, band, place)) for band in bands for place in PLACES]


def _list_impact_rows(result: Result) -> list[Row]:
    strikes = ("impact", "strikes_per_year")
    return [
        ("Farthest run along the track, m", ("impact", "run_m")),
        ("Farthest reach sideways, m", ("impact", "reach_m")),
        ("Derailments within reach, a year", ("impact", "derailments_per_year")),
        *((f"Strikes at {metres} m, a year", (*strikes, metres)) for metres in _list_keys(result, *strikes)),
    ]


def _list_input_rows(result: Result) -> list[Row]:
    rows: list[Row] = [(label, (name,)) for name, label in INPUT_NAMES.items()]
    rows += [(f"Wagons of class {name} a year", ("wagons", name)) for name in _list_keys(result, "wagons")]
    for period in PERIODS:
        rows += _list_band_rows(result, "people", period, prefix=f"People by {period}, ")
    return rows


def _compare(result: Result, title: str, rows: Iterable[Row], has_ratio: bool = True) -> Table:
    cases, headers = list(result["cases"].values()), ["", *(f">{name}" for name in _name_cases(result))]
    columns = [*cases, result["comparison"]] if has_ratio and result["comparison"] else cases
    cells = [
        [label, *(_format(_get(column, keys)) for column in columns)]
        for label, keys in rows
        if any(_get(case, keys) is not None for case in cases)
    ]
    return Table(title, [*headers, ">Alternative ÷ baseline"][: 1 + len(columns)], cells)


def _tabulate_parameters(result: Result, kind: str, title: str) -> Table:
    users: dict[tuple[str, ...], list[str]] = {}
    for key, case in result["cases"].items():
        for one in case[kind]:
            value = f"{_format(one['value'])} {one['unit']}".strip()
            users.setdefault((one["name"], value, one["source"]), []).append(key)
    rows = [[*row, ", ".join(keys)] for row, keys in users.items()]
    return Table(title, ["Parameter", "Value", "Source", "Case"], rows)


def _list_keys(result: Result, *keys: str) -> list[str]:
    return list(dict.fromkeys(key for case in result["cases"].values() for key in _get(case, keys) or ()))


def _get(value: Any, keys: tuple[str, ...]) -> Any:
    for key in keys:
        value = value.get(key) if value else None
    return value


def _format(value: Any) -> str:
    if isinstance(value, list):
        return "a table" if value and isinstance(value[0], dict) else ", ".join(map(_format, value))
    if value is None:
        return "–"
    return f"{value:.2e}" if 0 < value < 0.01 else f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
