"""How an update ended, as a short summary."""

from collections.abc import Iterator

from rescreen.outputs.text.comparison import render_causes, render_caveats
from rescreen.release.making.outcome import Outcome
from rescreen.release.records.manifest import ModeSummary

MOST_STRETCHES = 3


def render_outcome(outcome: Outcome) -> str:
    lines = []
    if outcome.status != "unchanged":
        for name, mode in outcome.modes.items():
            lines += [*render_mode(name, mode), ""]
    if outcome.change:
        lines += [f"Against {outcome.change.before}", *render_causes(outcome.change), ""]
    return "\n".join([*lines, *_render_verdict(outcome)])


def render_mode(name: str, mode: ModeSummary) -> Iterator[str]:
    colours = ", ".join(f"{km:,.1f} {colour}" for colour, km in mode.km_by_colour.items())
    yield f"{name}: {mode.elements:,} elements; km by colour: {colours}"
    for spot in mode.worst[:MOST_STRETCHES]:
        place = f"{spot.place} ({spot.element_id})"
        yield f"  {spot.colour:<7}{spot.exceedance:>7.3g} × the line  {spot.length_m:>6,.0f} m  {place}"
    yield from (f"  Unknown on {km:,.1f} km: {reason}" for reason, km in mode.unknown_km.items())
    yield from render_caveats(mode.basis, mode.estimated_km)
    yield from (f"  {sentence}" for sentence in mode.assumptions)


def _render_verdict(outcome: Outcome) -> Iterator[str]:
    if outcome.status == "held":
        yield f"Release {outcome.release} is held for approval:"
        yield from (f"  {reason}" for reason in outcome.held_for)
        yield f"Read its report, then run 'rescreen approve {outcome.release}' or 'reject', with --by and --reason."
    elif outcome.status == "published":
        yield f"Release {outcome.release} is published."
    else:
        in_force = f"Release {outcome.release} is still the latest." if outcome.release else "No release is in force."
        yield f"{outcome.note or 'The inputs are unchanged.'} {in_force}"
    if outcome.path:
        yield f"Report: {outcome.path / 'report.html'}"
