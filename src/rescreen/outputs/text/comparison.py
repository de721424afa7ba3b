"""A comparison as plain text."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from rescreen.messages import list_some
from rescreen.release.records.comparison import ComparisonSummary

MOST_PLACES = 10


def render_comparison(summary: ComparisonSummary) -> str:
    lines = [f"From {summary.before} to {summary.after}", *summary.notes, *render_causes(summary)]
    for name, mode in summary.modes.items():
        lines += ["", *_render_mode(name, summary), *render_caveats(mode.basis, mode.estimated)]
    lines += ["", "Inputs that changed" if summary.inputs else "No input changed."]
    for change in summary.inputs:
        lines += [
            f"  {change.kind} {change.name}",
            f"    was {change.before or 'absent'}",
            f"    now {change.after or 'absent'}",
        ]
    return "\n".join(lines) + "\n"


def render_causes(summary: ComparisonSummary) -> Iterator[str]:
    before = summary.deaths_before

    def format_share(part: float) -> str:
        return f"{part / before:+.1%}" if before else ""

    share = format_share(summary.total_change)
    yield f"Expected deaths a year: {before:.3e} → {summary.deaths_after:.3e}  {share}".rstrip()
    for cause, part in summary.causes.items():
        yield f"  {cause:<22} {part:+.3e}  {format_share(part):>8}".rstrip()
    if unknown_km := sum(mode.km_after["unknown"] for mode in summary.modes.values()):
        yield f"  {unknown_km:,.2f} km are unknown, and their risk is not counted."
    if summary.approximation:
        yield f"  Approximate: {summary.approximation}"


def render_caveats(basis: str, estimated: Collection[str]) -> Iterator[str]:
    if estimated:
        yield f"  Estimated or default, on all or part of the network: {list_some(estimated, 8)}"
    yield f"  {basis}"


def _render_mode(name: str, summary: ComparisonSummary) -> Iterator[str]:
    mode = summary.modes[name]
    yield f"{name + ', km':<14}" + "".join(f"{colour:>9}" for colour in mode.km_after)
    yield f"{'  before':<14}" + "".join(f"{km:>9,.1f}" for km in mode.km_before.values())
    yield f"{'  after':<14}" + "".join(f"{km:>9,.1f}" for km in mode.km_after.values())
    if mode.people_only_km:
        yield f"  On {mode.people_only_km:,.1f} km the colour speaks for people only: harm to water was not assessed."
    if mode.added_km or mode.removed_km:
        yield f"  {mode.added_km:,.1f} km were added and {mode.removed_km:,.1f} km removed."
    yield from (f"  {line}" for line in mode.marks_changed)
    places = defaultdict(list)
    for change in mode.changed_colour:
        places[change.place, change.colour_before or "new", change.colour_after or "gone"].append(change)
    for (place, was, now), changes in list(places.items())[:MOST_PLACES]:
        km = sum(change.length_m for change in changes) / 1000
        why = f", mainly through {cause}" if (cause := summary.find_main_cause(changes)) else ""
        yield f"  {was} → {now}: {km:,.2f} km of {place}{why} ({changes[0].element_id})"
    if len(places) > MOST_PLACES:
        yield f"  … and {len(places) - MOST_PLACES:,} more places; --json lists every element."
