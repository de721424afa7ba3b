"""A comparison as plain text."""

from collections.abc import Collection, Iterator, Mapping

from rescreen.messages import Message, join, list_some, msg
from rescreen.release.records.comparison import ChangedPlace, ComparisonSummary, ModeComparison
from rescreen.screening.tunnels import TUNNEL, show_km, word_unknown

MOST_PLACES, MOST_WATER_CHANGES = 10, 4


def render_comparison(summary: ComparisonSummary) -> Message:
    title = msg("From {before} to {after}", before=summary.before, after=summary.after)
    blocks = [
        [title, *summary.notes, *render_causes(summary)],
        *(
            [*_render_lengths(name, mode), *_render_harms(mode), *_render_places(name, summary)]
            for name, mode in summary.modes.items()
        ),
        list(_render_inputs(summary)),
    ]
    return join((join(lines, "\n") for lines in blocks), "\n\n")


def render_causes(summary: ComparisonSummary) -> Iterator[str]:
    before = summary.deaths_before

    def format_share(part: float) -> str:
        return f"{part / before:+8.1%}" if before else ""

    total = msg("Expected deaths a year: {before:.3e} → {after:.3e}", before=before, after=summary.deaths_after)
    yield join([total, format_share(summary.total_change).strip()], "  ")
    for cause, part in summary.causes.items():
        yield f"  {cause:<22} {part:+.3e}  {format_share(part)}".rstrip()
    if unknown_km := sum(round(mode.km_shown[1]["unknown"] - mode.undecided_km, 3) for mode in summary.modes.values()):
        yield indent(msg("{km:,.2f} km are unknown, and their risk is not counted.", km=unknown_km))
    if undecided_km := sum(mode.undecided_km for mode in summary.modes.values()):
        yield indent(msg("{km:,.2f} km have no colour, as they are green only at best.", km=undecided_km))
    if summary.approximation:
        yield indent(msg("Approximate: {reason}", reason=summary.approximation))


def render_caveats(basis: str, estimated: Collection[str]) -> Iterator[str]:
    if estimated:
        yield indent(join([msg("Estimated or default, on all or part of the network:"), list_some(estimated, 8)]))
    yield indent(basis)


def describe_lengths(km_by_colour: Mapping[str, float]) -> Message:
    names = (TUNNEL if colour == "tunnel" else msg(colour) for colour in km_by_colour)
    return join((join([f"{km:,.1f}", name]) for name, km in zip(names, km_by_colour.values(), strict=True)), ", ")


def describe_turn(place: ChangedPlace) -> Message:
    worst = place.worst
    was, now = msg(worst.shown[0] or msg("new")), msg(worst.shown[1] or msg("gone"))
    turn = msg("{was} → {now}: {km:,.2f} km of {place}", was=was, now=now, km=place.km, place=worst.place)
    why = msg("mainly through {cause}", cause=place.cause) if place.cause else ""
    return join([join([turn, why], ", "), f"({worst.element_id})"])


def name_span(best: str, worst: str) -> Message:
    """Word the colours of a harm's two cases."""
    if best == worst:
        return msg("not assessed") if best == "unknown" else msg(best)
    return msg("{first} to {last}", first=msg(best), last=msg(worst))


def indent(sentence: str) -> Message:
    return msg("  {sentence}", sentence=msg(sentence))


def _render_lengths(name: str, mode: ModeComparison) -> Iterator[str]:
    yield join(
        [
            msg("{name:<14}", name=join([msg(name), "km"], ", ")),
            *(msg("{one:>9}", one=msg(one)) for one in mode.km_shown[1]),
        ],
        "",
    )
    for when, lengths in zip((msg("before"), msg("after")), mode.km_shown, strict=True):
        yield msg("  {when:<12}{km}", when=when, km="".join(f"{km:>9,.1f}" for km in lengths.values()))
    if mode.tunnel_km_after:
        yield indent(word_unknown(TUNNEL, mode.tunnel_km_after))
    if km := mode.people_only_km:
        yield indent(msg("On {km:,.1f} km the colour speaks for people only: harm to water was not assessed.", km=km))
    if mode.added_km or mode.removed_km:
        yield indent(msg("{new:,.1f} km were added and {old:,.1f} km removed.", new=mode.added_km, old=mode.removed_km))
    yield from map(indent, mode.marks_changed)


def _render_harms(mode: ModeComparison) -> Iterator[str]:
    tunnels: dict[str, float] = {TUNNEL: mode.tunnel_km_after} if mode.tunnel_km_after else {}
    for harm, one in mode.harms.items():
        yield indent(msg("For {harm}, km: {km}", harm=harm.label, km=describe_lengths(show_km(one.km_after, tunnels))))
        for change in one.changes[:MOST_WATER_CHANGES]:
            turn = msg(
                "{was} → {now}: {km:,.2f} km of {place}",
                was=name_span(change.at_least_before, change.at_most_before),
                now=name_span(change.at_least_after, change.at_most_after),
                km=change.km,
                place=change.place,
            )
            why = msg("mainly through {cause}", cause=change.cause)
            yield indent(indent(join([join([turn, why], ", "), f"({change.element_ids[0]})"])))
        if (count := len(one.changes) - MOST_WATER_CHANGES) > 0:
            yield indent(indent(msg("… and {count:,} more places; --json lists every element.", count=count)))


def _render_places(name: str, summary: ComparisonSummary) -> Iterator[str]:
    places = summary.list_changed_places(name)
    for place in places[:MOST_PLACES]:
        yield indent(describe_turn(place))
    if (count := len(places) - MOST_PLACES) > 0:
        yield indent(msg("… and {count:,} more places; --json lists every element.", count=count))
    yield from render_caveats(summary.modes[name].basis, summary.modes[name].estimated)


def _render_inputs(summary: ComparisonSummary) -> Iterator[str]:
    yield msg("Inputs that changed") if summary.inputs else msg("No input changed.")
    for change in summary.inputs:
        yield f"  {change.kind} {change.name}"
        yield indent(indent(msg("was {value}", value=change.before or msg("absent"))))
        yield indent(indent(msg("now {value}", value=change.after or msg("absent"))))
