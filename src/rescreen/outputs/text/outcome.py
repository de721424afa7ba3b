"""How an update ended, as a short summary."""

from collections.abc import Iterator

from rescreen.messages import Message, join, msg
from rescreen.outputs.text.comparison import describe_lengths, indent, render_causes, render_caveats
from rescreen.release.making.outcome import Outcome
from rescreen.release.records.manifest import ModeSummary

MOST_STRETCHES = 3


def render_outcome(outcome: Outcome) -> Message:
    blocks = [list(_render_mode(name, mode)) for name, mode in outcome.modes.items() if outcome.status != "unchanged"]
    if outcome.change:
        blocks.append([msg("Against {before}", before=outcome.change.before), *render_causes(outcome.change)])
    return join((join(lines, "\n") for lines in [*blocks, _render_verdict(outcome)]), "\n\n")


def _render_mode(name: str, mode: ModeSummary) -> Iterator[str]:
    km = describe_lengths(mode.km_by_colour)
    yield msg("{mode}: {count:,} elements; km by colour: {km}", mode=msg(name), count=mode.elements, km=km)
    for harm, lengths in mode.km_by_harm.items():
        yield indent(msg("For {harm}, km: {km}", harm=harm.label, km=describe_lengths(lengths)))
    if mode.km_at_most and mode.km_at_most != mode.km_by_colour:
        yield indent(msg("In the worst case, km: {km}", km=describe_lengths(mode.km_at_most)))
    for spot in mode.worst[:MOST_STRETCHES]:
        ratio = msg("{colour:<7}{ratio:>7.3g} × the line", colour=msg(spot.colour), ratio=spot.exceedance)
        why = msg("({harm})", harm=spot.deciding_harm.label) if spot.deciding_harm and mode.km_by_harm else ""
        yield indent(join([ratio, f"{spot.length_m:>6,.0f} m", f"{spot.name}, {spot.element_id}", why], "  "))
    for reason, length in mode.unknown_km.items():
        yield indent(msg("Unknown on {km:,.1f} km: {reason}", km=length, reason=msg(reason)))
    yield from render_caveats(mode.basis, mode.estimated_km)
    yield from map(indent, mode.assumptions)


def _render_verdict(outcome: Outcome) -> Iterator[str]:
    number = outcome.release
    if outcome.status == "held":
        yield msg("Release {number} is held for approval:", number=number)
        yield from map(indent, outcome.held_for)
        yield msg("Read its report, then run 'rescreen approve {n}' or 'reject', with --by and --reason.", n=number)
    elif outcome.status == "published":
        yield msg("Release {number} is published.", number=number)
    else:
        in_force = msg("Release {n} is still the latest.", n=number) if number else msg("No release is in force.")
        yield join([msg(outcome.note or msg("The inputs are unchanged.")), in_force])
    if outcome.path:
        yield msg("Report: {path}", path=outcome.path / "report.html")
