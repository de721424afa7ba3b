"""The explanation of an element, and the snapshots of a source."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rescreen.cli.output import align_right, say, say_table
from rescreen.messages import join, list_some, msg
from rescreen.messages.terms import name_term
from rescreen.outputs.text.comparison import describe_lengths
from rescreen.questions.explain.element import Explanation
from rescreen.questions.explain.harms import HarmVerdict
from rescreen.questions.explain.people import describe_people
from rescreen.questions.explain.stretch import Stretch
from rescreen.questions.records import Record
from rescreen.risk.criteria import COLOURS
from rescreen.risk.harms import Harm
from rescreen.risk.headroom import MOST, round_down
from rescreen.screening.tunnels import show_km, word_unknown
from rescreen.sources.cells.fields import describe_range

MOST_SCENARIOS, MOST_ROWS = 8, 4


def say_explanation(explanation: Explanation) -> None:
    sections = {
        msg("Scenarios that decide it"): _say_scenarios,
        msg("Attributes"): _say_attributes,
        msg("Source rows"): _say_sources,
        msg("Corrections"): _say_corrections,
        msg("Parameters"): _say_parameters,
        msg("History"): _say_history,
    }
    if explanation.stretch:
        _say_stretch(explanation.stretch)
    _say_verdict(explanation)
    for title, say_section in sections.items():
        say(msg("\n{title}", title=title), style="bold")
        say_section(explanation)


def say_snapshots(snapshots: list[Record], states: Mapping[int, str]) -> None:
    rows = []
    for one in snapshots:
        releases = join((join([number, " (", msg(states[number]), ")"], "") for number in one["releases"]), ", ")
        rows.append((one["sha256"][:16], one["name"], f"{one['fetched']:%Y-%m-%d}", releases))
    say_table([msg("Snapshot"), msg("File"), msg("First seen"), msg("Releases")], rows)


def _say_stretch(stretch: Stretch) -> None:
    km = describe_lengths(
        {colour: km for colour, km in show_km(stretch.km_by_colour, stretch.unknown_km).items() if km}
    )
    say(msg("{name}, km: {km}", name=stretch.name, km=km), style="bold")
    for reason, length in stretch.unknown_km.items():
        say(word_unknown(reason, length))
    say(msg("The worst of its {count:,} elements follows.\n", count=len(stretch.elements)))


def _list_reasons(one: Explanation) -> Iterator[str]:
    """Say why the element has its colour, and which people or waters decide it."""
    element, point = dict(one), one.deciding_point
    if one.water:
        yield join(one.water)
    if element["colour"] == "unknown":
        yield msg("Why: {reason}", reason=msg(element["unknown_reason"]))
    elif not point and not one.water:
        yield msg("Why: no scenario does severe damage.")
    elif point:
        limits = [0, *one.parameters["criteria.colour_limits"].value, None]
        rank = COLOURS.index(element["colour"])
        yield msg(
            "Why: for {harm}, the risk reaches {ratio:.3g} times the acceptability line, and {colour} is {span}.",
            harm=Harm.of_curve(point["curve"]).label,
            ratio=point["ratio"],
            colour=msg(element["colour"]),
            span=describe_range(limits[rank], limits[rank + 1]),
        )
    if point and one.factor_without is not None:
        yield msg(
            "That is at {extent:.3g} or more deaths, {frequency:.2g} times a year and 100 m ({what}).",
            what=name_term(one.scenarios[0]["curve"] if one.scenarios else point["curve"]),
            extent=point["extent"],
            frequency=point["frequency"],
        )
        yield describe_people(one.factor_without)


def _say_verdict(one: Explanation) -> None:
    element = dict(one)
    named = {"mode": msg(one.mode), "colour": msg(element["colour"])}
    say(msg("{mode} element {element_id} is {colour} in release {release}", **element | named), style="bold")
    say(join(_list_reasons(one), "\n"))
    say(msg("{place}, {length_m:.0f} m at {east:.0f},{north:.0f}", **element))
    if element["colour"] != "unknown":
        say(msg("Exceedance factor {exceedance:.3g}; {expected_deaths:.2e} expected deaths a year.", **element))
    if one.harms:
        rows = [
            (h.harm.label, *_format_verdict(h), msg("decides") if h.harm == one.deciding_harm else "")
            for h in one.harms
        ]
        say_table([msg("Harm"), msg("Colour"), msg("At least"), msg("At most"), ""], rows)
    if one.to_survey:
        say(msg("To settle it, find out: {names}.", names=", ".join(one.to_survey)))
    if one.people_only:
        say(msg("The colour speaks for people only: harm to water was not assessed."))
    if element["headroom_goods"] is not None:
        room = {what: _format_headroom(element[f"headroom_{what}"]) for what in ("goods", "people")}
        say(msg("It keeps its colour until goods or accidents grow {goods}, or the people beside it {people}.", **room))
    for sentence in [one.basis, *one.assumptions, *one.flags, *one.notes]:
        say(join(["-", msg(sentence)]))


def _say_scenarios(one: Explanation) -> None:
    if not (point := one.deciding_point):
        has_curve = one.curves and not one.water  # an official result has none
        return say(msg("None: no scenario does severe damage.") if has_curve else msg("None: there is no curve."))
    say(msg("On {curve}, an extent of {extent:.4g} or more occurs {frequency:.2e} times a year and 100 m.", **point))
    rows = [
        (s["curve"], s["scenario"], f"{s['extent']:.4g}", f"{s['frequency']:.2e}", f"{s['share']:.0%}")
        for s in one.scenarios
    ]
    say_table(
        [msg("Curve"), msg("Scenario"), *align_right(msg("Extent"), msg("Frequency"), msg("Share"))],
        rows[:MOST_SCENARIOS],
    )
    if len(rows) > MOST_SCENARIOS:
        say(msg("… and {n} more; --json lists them.", n=len(rows) - MOST_SCENARIOS))


def _say_attributes(one: Explanation) -> None:
    known = [a for a in one.attributes if a["value"] not in (None, "") or a["mark"]]
    rows = [(a["name"], _format(a["value"]), msg(a["unit"]), msg(a["mark"] or "")) for a in known]
    say_table([msg("Attribute"), *align_right(msg("Value")), msg("Unit"), msg("Mark")], rows)


def _say_sources(one: Explanation) -> None:
    for source in one.sources:
        snapshot = msg(" (snapshot {hash})", hash=source["sha256"][:16]) if "sha256" in source else ""
        rows = msg("rows {rows}", rows=list_some(source["rows"], 8))
        say(join([source["role"], ": ", source["file"], snapshot, ", ", rows], ""))
        for values in source["values"][:MOST_ROWS]:
            given = {name: cell for name, cell in values.items() if cell not in (None, "") and cell is not False}
            if cells := ", ".join(f"{name} {_format(cell)}" for name, cell in given.items() if name != "row"):
                say(msg("  row {row}: {cells}", row=values["row"], cells=cells), style="dim")


def _say_corrections(one: Explanation) -> None:
    for made in one.corrections:
        change = join([f"{made.get('column')} {made.get('expected')} →", made.get("value", msg("dropped"))])
        action = msg("added {row}", row=made["add"]) if "add" in made else change
        doubt = "" if made["certain"] else msg(" (It may lie elsewhere.)")
        say(
            join(
                [f"{made['role']} {made.get('where', '')}: ", action, f". {made['author']}: {made['reason']}", doubt],
                "",
            )
        )
    if not one.corrections:
        say(msg("None touches these rows."))


def _say_parameters(one: Explanation) -> None:
    """List the criteria and the user's own figures, and sum up the many others by their mark."""
    rows, others = [], defaultdict(list)
    for name, parameter in one.parameters.items():
        if parameter.mark == "supplied" or name.startswith("criteria."):
            rows.append((name, parameter.describe_value(), msg(parameter.mark), msg(parameter.source)))
        else:
            others[parameter.mark].append(name)
    say_table([msg("Parameter"), msg("Value"), msg("Mark"), msg("Source")], rows)
    for mark, names in sorted(others.items()):
        say(join([msg(mark), list_some(names, 3)], ": "))
    say(msg("--json gives every parameter with its value."))


def _say_history(one: Explanation) -> None:
    rows = []
    for was in one.history:
        figures = _format(was["exceedance"]), _format(was["expected_deaths"])
        causes = ", ".join(f"{cause} {part:+.2e}" for cause, part in was["causes"].items())
        rows.append((join([was["release"], msg(was["state"])]), msg(was["colour"]), *figures, causes))
    say_table(
        [
            msg("Release"),
            msg("Colour"),
            *align_right(msg("Exceedance"), msg("Deaths a year")),
            msg("Causes of the change"),
        ],
        rows,
    )


def _format_verdict(one: HarmVerdict) -> tuple[str, str, str]:
    if one.at_least is None:
        return msg("not assessed"), "", ""
    return msg(one.colour), _format(one.at_least), _format(one.at_most) or msg("no limit")


def _format_headroom(factor: float) -> str:
    return msg("× {factor:,.0f} at least", factor=MOST) if factor >= MOST else f"× {round_down(np.array(factor)):g}"


def _format(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 9999.5 else f"{value:.4g}"
    return "" if value is None else str(value)
