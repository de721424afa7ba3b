"""The answer that a page opens with: what changed, and where to look."""

from collections import Counter
from collections.abc import Mapping

from rescreen.messages import Message, join, msg
from rescreen.messages.terms import name_cause
from rescreen.outputs.numbers import format_share, format_tenths
from rescreen.release.records.comparison import ChangedPlace, ComparisonSummary, ElementChange
from rescreen.release.records.manifest import HotSpot, Manifest
from rescreen.screening.tunnels import TUNNEL, set_tunnels_apart

SEVERITY = {None: 0, "green": 1, "yellow": 2, "unknown": 3, "orange": 4, "red": 5}


def write_headline(summary: ComparisonSummary) -> Message:
    before = summary.before
    if not summary.total_change:
        return msg("Expected deaths are the same as in {before}.", before=before)
    if not summary.deaths_before:
        return msg("Expected deaths rose from zero in {before}.", before=before)
    share = format_share(abs(summary.total_change) / summary.deaths_before)
    if summary.total_change > 0:
        return msg("Expected deaths are {share} higher than in {before}.", share=share, before=before)
    return msg("Expected deaths are {share} lower than in {before}.", share=share, before=before)


def write_verdict(summary: ComparisonSummary) -> Message:
    """Say whether the colours got worse or better. What became unknown is never better."""
    km = dict.fromkeys(("worse", "lost", "better", "new"), 0.0)
    for one in (one for mode in summary.modes.values() for one in mode.changed_colour):
        if one.colour_after == "unknown" or one.colour_after is None:
            km["lost"] += one.length_m / 1000
        elif one.colour_before in (None, "unknown"):
            km["new" if one.colour_after in ("green", "yellow") else "worse"] += one.length_m / 1000
        else:
            km["worse" if SEVERITY[one.colour_after] > SEVERITY[one.colour_before] else "better"] += one.length_m / 1000
    sentences = {
        "worse": msg("The colour is worse on {km} km.", km=format_tenths(km["worse"])),
        "lost": msg("{km} km no longer have a colour.", km=format_tenths(km["lost"])),
        "better": msg("The colour is better on {km} km.", km=format_tenths(km["better"])),
        "new": msg("{km} km have a colour for the first time.", km=format_tenths(km["new"])),
    }
    return join(text for kind, text in sentences.items() if km[kind]) or msg("No element changed colour.")


def describe_change(summary: ComparisonSummary) -> list[Message]:
    modes, sentences = summary.modes.values(), []
    if any(summary.causes.values()):
        cause = max(summary.causes, key=lambda name: abs(summary.causes[name]))
        sentences.append(msg("Largest cause: {cause}.", cause=name_cause(cause)))
    changed = sum(one.length_m for mode in modes for one in mode.changed_colour) / 1000
    sentences.append(
        msg("{km} km changed colour.", km=format_tenths(changed)) if changed else msg("No element changed colour.")
    )
    if red := sum(mode.turned_red_km for mode in modes):
        sentences.append(msg("{km} km turned red.", km=format_tenths(red)))
    if (lost := sum(mode.km_shown[1]["unknown"] - mode.km_shown[0]["unknown"] for mode in modes)) > 1e-6:
        sentences.append(msg("{km} km more are unknown, and their risk is not counted.", km=format_tenths(lost)))
    return sentences


def describe_state(manifest: Manifest) -> Message:
    tunnel_km = sum(mode.unknown_km.get(TUNNEL, 0) for mode in manifest.modes.values())
    km: Counter[str] = Counter()
    for mode in manifest.modes.values():
        km.update(mode.km_by_colour)
    return msg(
        "Of {total} km, {red} km are red, {orange} km orange and {unknown} km unknown.",
        total=format_tenths(km.total()),
        **{colour: format_tenths(count_km(km, tunnel_km, colour)) for colour in ("red", "orange", "unknown")},
    )


def count_km(km_by_colour: Mapping[str, float], tunnel_km: float, colour: str) -> float:
    return set_tunnels_apart({"unknown": 0, **km_by_colour}, tunnel_km).get(colour, 0)


def list_changed_places(summary: ComparisonSummary) -> list[ChangedPlace]:
    """Put the places that got worse first, and among them the worst."""
    places = [place for mode in summary.modes for place in summary.list_changed_places(mode)]
    return sorted(places, key=lambda place: _rate_urgency(place.worst), reverse=True)


def _rate_urgency(change: ElementChange) -> tuple[bool, int, float]:
    was, now = SEVERITY[change.colour_before], SEVERITY[change.colour_after]
    return now > was or change.colour_after == "unknown", now, change.exceedance_after or 0


def list_worst_stretches(manifest: Manifest) -> list[tuple[str, HotSpot]]:
    spots = [(name, spot) for name, mode in manifest.modes.items() for spot in mode.worst]
    return sorted(spots, key=lambda pair: -pair[1].exceedance)
