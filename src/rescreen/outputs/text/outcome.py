"""How an update ended, on one screen: the verdict, the change, the worst stretches, and what to look at."""

from collections.abc import Iterator, Mapping

from rescreen.findings import Finding
from rescreen.messages import Message, join, list_some, msg
from rescreen.outputs.text.comparison import describe_lengths, describe_turn, indent
from rescreen.release.making.outcome import Outcome
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.manifest import ModeSummary
from rescreen.risk.harms import Harm
from rescreen.screening.tunnels import TUNNEL, show_km
from rescreen.surroundings.water.inputs import UNASSESSED

MOST_LINES = 30  # with the steps' own lines, 40
MOST_HOLDS, MOST_TURNS, MOST_STRETCHES = 3, 2, 4
FEWEST_WARNINGS, MOST_WARNINGS = 2, 8


def render_outcome(outcome: Outcome) -> Message:
    blocks = [list(_render_verdict(outcome))]
    if outcome.change:
        blocks.append(list(_render_change(outcome.change)))
    if outcome.status != "unchanged":
        blocks.append([line for name, mode in outcome.modes.items() for line in _render_mode(name, mode)])
        blocks.append(list(_render_stretches(outcome.modes)))
    room = MOST_LINES - sum(len(lines) + 1 for lines in blocks) - 2
    blocks.append(list(_render_findings(outcome, min(max(room, FEWEST_WARNINGS), MOST_WARNINGS))))
    return join((join(lines, "\n") for lines in blocks), "\n\n")


def describe_reach(finding: Finding) -> str:
    """Give a finding's id and the length that it touches, as the start of a line."""
    return f"{finding.id:<6} {f'{finding.km:,.1f} km' if finding.km else '':>9}"


def _render_verdict(outcome: Outcome) -> Iterator[str]:
    number = outcome.release
    if outcome.status == "held":
        yield msg("Release {n} is held for approval: 'approve' and 'reject' take --by and --reason.", n=number)
        yield from map(indent, outcome.held_for[:MOST_HOLDS])
        if (count := len(outcome.held_for) - MOST_HOLDS) > 0:
            yield indent(msg("… and {count} more; 'rescreen findings' lists them.", count=count))
    elif outcome.status == "published":
        yield msg("Release {number} is published.", number=number)
    else:
        in_force = msg("Release {n} is still the latest.", n=number) if number else msg("No release is in force.")
        yield join([msg(outcome.note or msg("The inputs are unchanged.")), in_force])
    if outcome.path:
        yield msg("Report: {path}", path=outcome.path / "report.html")


def _render_change(change: ComparisonSummary) -> Iterator[str]:
    before = change.deaths_before
    parts = list_some((f"{cause} {part / before:+.1%}" for cause, part in change.causes.items() if before and part), 3)
    yield msg(
        "Against {release}, expected deaths a year: {before:.2e} → {after:.2e}{parts}",
        release=change.before,
        before=before,
        after=change.deaths_after,
        parts=parts and join([" (", parts, ")"], ""),
    )
    places = [place for mode in change.modes for place in change.list_changed_places(mode)]
    places.sort(key=lambda one: -max(one.worst.exceedance_before or 0, one.worst.exceedance_after or 0))
    yield from (indent(describe_turn(place)) for place in places[:MOST_TURNS])
    if (count := len(places) - MOST_TURNS) > 0:
        yield indent(msg("… and {count:,} more places; 'rescreen diff' lists them.", count=count))


def _render_mode(name: str, mode: ModeSummary) -> Iterator[str]:
    """Say in two lines how a mode stands, and how far that can be trusted."""
    shown, at_most = (show_km(one, mode.unknown_km) for one in (mode.km_by_colour, mode.km_at_most))
    order = sorted(shown, key=lambda colour: colour == "unknown")  # last, as its reason follows
    km = describe_lengths({colour: shown[colour] for colour in order if shown[colour]})
    reasons = mode.unknown_km.keys() - {TUNNEL}
    reason = reasons and msg(max(sorted(reasons), key=mode.unknown_km.__getitem__))
    worst = {colour: km for colour, km in at_most.items() if km and at_most != shown}
    standing = join([msg("{mode}, km: {km}", mode=msg(name), km=km), join(["(", reason, ")"], "") if reason else ""])
    yield join([standing, msg("at worst {km}", km=describe_lengths(worst)) if worst else ""], "; ")
    estimated = sorted(mode.estimated_km, key=lambda attribute: -mode.estimated_km[attribute])
    limits = [
        msg("indicative") if mode.is_indicative else "",
        "" if mode.km_by_harm else msg("for people only"),
        *(msg("no map for {harm}", harm=harm.label) for harm, why in UNASSESSED.items() if why in mode.assumptions),
        msg("estimated or default: {names}", names=list_some(estimated, 4)) if estimated else "",
    ]
    if any(limits):
        yield indent(join(limits, "; "))


def _render_stretches(modes: Mapping[str, ModeSummary]) -> Iterator[str]:
    """List each mode's worst stretch, and then the worst of the others."""
    spots = [(rank > 0, name, spot) for name, mode in modes.items() for rank, spot in enumerate(mode.worst)]
    chosen = sorted(spots, key=lambda one: (one[0], -one[2].exceedance))[:MOST_STRETCHES]
    if chosen:
        yield msg("Worst stretches, with their exceedance factor and deciding harm")
    for _, name, spot in sorted(chosen, key=lambda one: -one[2].exceedance):
        figures = msg(
            "{colour:<7}{factor:>6.2g} {m:>6,.0f} m", colour=msg(spot.colour), factor=spot.exceedance, m=spot.length_m
        )
        yield indent(join([figures, join([msg(name), spot.name]), (spot.deciding_harm or Harm.PEOPLE).label], "  "))


def _render_findings(outcome: Outcome, most: int) -> Iterator[str]:
    yield from (finding.line for finding in outcome.findings if not finding.id)
    open_ones = [finding for finding in outcome.findings if finding.is_open and finding.id]
    if open_ones:
        yield msg("To look at, by the kilometres and the risk that it touches")
    for finding in open_ones[:most]:
        yield indent(
            join([describe_reach(finding), join([finding.role or finding.file, msg(finding.message)], ": ")], "  ")
        )
    more = msg("… and {count:,} more.", count=len(open_ones) - most) if len(open_ones) > most else ""
    yield join([more, msg("'rescreen findings' lists all findings with their remedies, and what is assumed.")])
