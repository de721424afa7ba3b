"""The actualisation: what changed from one release to another, as the federal report documents it."""

from collections.abc import Iterator

import pandas as pd

from rescreen.messages import join, msg
from rescreen.messages.terms import name_cause, name_term
from rescreen.outputs.documents import parts
from rescreen.outputs.documents.attributes import add_attributes
from rescreen.outputs.documents.audit import add_audit
from rescreen.outputs.documents.rates import add_rates
from rescreen.outputs.documents.word import Word, ask_for
from rescreen.outputs.labels import list_limits
from rescreen.outputs.maps.backdrop import Backdrop, gather_backdrop, widen_bounds
from rescreen.outputs.maps.drawing import draw_map, list_colours
from rescreen.outputs.numbers import format_number, format_share
from rescreen.outputs.report.opening import SEVERITY, describe_change, write_headline
from rescreen.release.comparing.actualisation import list_periods
from rescreen.release.records.comparison import ChangedPlace, ComparisonSummary
from rescreen.release.stored import StoredRelease
from rescreen.screening.kilometres import name_stretch

MOST_PLACES = 25
MOST_NUMBERED = 9


def compose_actualisation(old: StoredRelease, new: StoredRelease, language: str) -> Word:
    summary = new.summarise_since(old)
    word = Word(language, msg("Actualisation of the screening"), new.manifest.recipe.name)
    facts = [
        [msg("Before"), parts.describe_release(old.manifest)],
        [msg("Now"), parts.describe_release(new.manifest)],
        [msg("Client"), ask_for(msg("authority or operator"))],
        [msg("Prepared by"), ask_for(msg("office and name"))],
    ]
    word.table("", [], facts)
    parts.warn_of_state(word, old, new)
    word.open_contents()
    word.heading(msg("Summary"), is_on_new_page=True)
    word.say(join([write_headline(summary), *describe_change(summary)]))
    for mode in (mode for mode in old.elements if mode not in new.elements):
        word.say(msg("{mode} is no longer screened.", mode=name_term(mode)), "Note")
    backdrops = {
        mode: gather_backdrop(new.inputs, widen_bounds(elements.total_bounds, 1000, parts.MAP_SHAPE))
        for mode, elements in new.elements.items()
    }
    for mode, backdrop in backdrops.items():
        _summarise_mode(word, mode, old, new, summary, backdrop)
    for mode, backdrop in backdrops.items():
        add_attributes(word, mode, old.screening, new.screening, backdrop)
    add_rates(word, old, new)
    add_audit(word, old, new, summary)
    word.heading(msg("Appraisal and signatures"))
    word.say(
        ask_for(msg("appraisal of the changes, and what is to be done next"))
    ).paragraph_format.keep_with_next = True
    parts.add_signatures(word, msg("Prepared by"), msg("Checked by"))
    return word


def _summarise_mode(
    word: Word, mode: str, old: StoredRelease, new: StoredRelease, summary: ComparisonSummary, backdrop: Backdrop
) -> None:
    elements, change, title = new.elements[mode], summary.modes[mode], name_term(mode)
    word.heading(title, 2)
    word.say(msg(new.manifest.modes[mode].basis), "Note")
    caption = msg("{mode}: kilometres by colour and harm, before and now", mode=title)
    parts.add_colours(word, caption, list_periods(old.screening, new.screening, mode))
    word.list(list_limits(elements, mode))
    if change.added_km or change.removed_km:
        word.list(
            [msg("{new:,.1f} km were added and {old:,.1f} km removed.", new=change.added_km, old=change.removed_km)]
        )
    if new.manifest.modes[mode].estimated_km:
        word.list(
            [
                msg(
                    "Some attributes are estimates or defaults, and so are the colours that rest on them. The section "
                    "on assumptions lists them."
                )
            ]
        )
    _add_causes(word, mode, summary)
    worse = sorted(
        filter(_is_worse, summary.list_changed_places(mode)), key=lambda one: -SEVERITY[one.worst.colour_after]
    )
    headers = [msg("No."), msg("Place"), msg("Before"), msg("Now"), msg("Main cause"), "km", msg("Factor")]
    word.table(
        msg("{mode}: stretches that turned worse", mode=title), headers, _list_places(worse[:MOST_PLACES], elements), 2
    )
    water = [
        [
            harm.label,
            one.place,
            name_term(one.colour_before),
            name_term(one.colour_after),
            name_cause(one.cause),
            parts.format_km(one.km),
        ]
        for harm, compared in change.harms.items()
        for one in compared.changes
        if harm.is_water and SEVERITY[one.colour_after] > SEVERITY[one.colour_before]
    ]
    caption = msg("{mode}: stretches that turned worse for water", mode=title)
    word.table(caption, [msg("Harm"), *headers[1:-1]], water[:MOST_PLACES], 1)
    if not worse and not water:
        word.say(msg("No stretch turned worse."))
    if more := len(worse[MOST_PLACES:]) + len(water[MOST_PLACES:]):
        word.say(msg("{count} more are in {file}.", count=more, file="rescreen diff --json"))
    labels = [(str(number), one.worst.east, one.worst.north) for number, one in enumerate(worse[:MOST_NUMBERED], 1)]
    caption = msg("{mode}: colours now", mode=title)
    if labels:
        caption = msg("{mode}: colours now, with the first stretches that turned worse by their numbers", mode=title)
    word.figure(draw_map(backdrop, list_colours(elements), word.language, labels=labels), caption)


def _add_causes(word: Word, mode: str, summary: ComparisonSummary) -> None:
    change = summary.modes[mode]
    before, after = format_number(change.deaths_before), format_number(change.deaths_after)
    word.say(msg("Expected deaths a year were {before} and are now {after}.", before=before, after=after))
    shares = {name_cause(cause): part for cause, part in change.causes.items() if part}
    rows = [
        [
            cause,
            format_number(part, "+"),
            format_share(part / change.deaths_before, "+") if change.deaths_before else "–",
        ]
        for cause, part in ({**shares, msg("Total"): change.total_change} if shares else {}).items()
    ]
    headers = [msg("Cause"), msg("Expected deaths a year"), msg("Change")]
    word.table(msg("{mode}: causes of the change", mode=name_term(mode)), headers, rows, 2)
    if change.marks_changed:
        word.say(
            msg(
                "{mode}: some values were found in another way, which is no change on the ground.", mode=name_term(mode)
            )
        )
    if summary.approximation and rows:
        word.say(join([msg("The split is approximate."), summary.approximation]))


def _is_worse(place: ChangedPlace) -> bool:
    was, now = place.worst.colour_before, place.worst.colour_after
    return not place.worst.is_tunnel and (SEVERITY[now] > SEVERITY[was] or now == "unknown")


def _list_places(places: list[ChangedPlace], elements: pd.DataFrame) -> Iterator[list[str]]:
    for number, place in enumerate(places, 1):
        one = place.worst
        colours = [name_term(colour) if colour else msg("absent") for colour in one.shown]
        factors = [
            "–" if value is None else format_number(value) for value in (one.exceedance_before, one.exceedance_after)
        ]
        cause = name_cause(place.cause) if place.cause else "–"
        name = join([one.place, name_stretch(elements[elements["element_id"].isin(place.element_ids)])], "\n")
        yield [str(number), name, *colours, cause, parts.format_km(place.km), "\u00a0→\u00a0".join(factors)]
