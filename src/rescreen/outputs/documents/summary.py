"""The summary report (Kurzbericht) on a stretch, in the four parts of Art. 5 para. 2 StFV."""

from collections.abc import Iterator, Sequence

import pandas as pd

from rescreen.messages import Message, join, msg
from rescreen.messages.terms import name_term
from rescreen.modes import get_mode
from rescreen.outputs.answer import Answer
from rescreen.outputs.documents import parts
from rescreen.outputs.documents.stretch import Stretch, add_construction, add_safety, add_traffic
from rescreen.outputs.documents.word import Word, ask_for
from rescreen.outputs.labels import list_limits, name_column
from rescreen.outputs.maps.drawing import draw_map, list_colours
from rescreen.outputs.numbers import format_number
from rescreen.outputs.plots import Points, draw_curves
from rescreen.release.comparing.actualisation import list_columns
from rescreen.release.computing.summary import sum_km
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm
from rescreen.screening.stretches import find_stretches

MOST_HOT_SPOTS = 20


def compose_summary(
    stretch: Stretch, language: str, uncertainty: Sequence[str] = (), measures: Answer | None = None
) -> Word:
    """Write the report. `uncertainty` holds a statement, and then notes on it."""
    manifest, mode = stretch.stored.manifest, stretch.mode
    word = Word(language, msg("Summary report"), join([name_term(mode), stretch.name], ": "))
    word.say(msg("Under Art. 5 para. 2 of the Major Accidents Ordinance (StFV)"))
    facts = [
        [msg("Holder"), ask_for(msg("name and address"))],
        [msg("Enforcement authority"), ask_for(msg("name"))],
        [msg("Prepared by"), ask_for(msg("office and name"))],
        [msg("Screening"), join([manifest.recipe.name, parts.describe_release(manifest)], "\n")],
    ]
    word.table("", [], facts)
    parts.warn_of_state(word, stretch.stored)
    word.say(join([*_state_result(stretch), *list_limits(stretch.elements, mode)]), "Note")
    word.say(msg(manifest.modes[mode].basis), "Note")
    word.open_contents()
    add_construction(word, stretch)
    add_traffic(word, stretch)
    add_safety(word, stretch, measures)
    word.heading(msg("Likelihood of severe harm to people or the environment"))
    _add_colours(word, stretch)
    _add_curves(word, stretch)
    _add_criteria(word, stretch)
    word.heading(msg("Uncertainty and assumptions"), 2)
    for sentence in uncertainty[:1]:
        word.say(sentence)
    flags = [
        text
        for name, text in manifest.modes[mode].flags.items()
        if stretch.elements["flags"].str.split(", ").explode().eq(name).any()
    ]
    notes = [
        *uncertainty[1:],
        *manifest.modes[mode].assumptions,
        *(msg("On all or part of the stretch: {remark}.", remark=msg(one)) for one in flags),
    ]
    word.list(map(msg, dict.fromkeys(notes)))
    word.heading(msg("The holder's appraisal"), 2)
    word.say(
        ask_for(msg("whether severe harm is sufficiently unlikely, and what follows from it"))
    ).paragraph_format.keep_with_next = True
    parts.add_signatures(word, msg("Holder"), msg("Prepared by"))
    word.say(msg("Annex"), "Contents Heading")
    parts.add_sources(word, manifest, [*get_mode(mode).roles, "backdrop"])
    return word


def _state_result(stretch: Stretch) -> Iterator[Message]:
    elements = stretch.elements
    if elements["exceedance"].notna().any():
        worst = elements.loc[elements["exceedance"].idxmax()]
        result = {"colour": name_term(worst["colour"]), "factor": format_number(worst["exceedance"])}
        yield msg(
            "By the calculation, the worst element with a colour is {colour}, at {factor} times the acceptability "
            "line.",
            **result,
        )
    if "colour_at_most" in elements:
        may_be_red = elements["colour_at_most"] == "red"
        if (may_be_red & (elements["colour"] != "red")).any():
            km = parts.format_km(elements["length_m"][may_be_red].sum() / 1000)
            yield msg("Until the missing inputs are surveyed, red cannot be ruled out on {km} km.", km=km)
    if (elements["estimated"] != "").any():
        yield msg("The result rests partly on estimates and defaults, which the tables mark.")


def _add_colours(word: Word, stretch: Stretch) -> None:
    elements, parameters = stretch.elements, stretch.stored.inputs.parameters
    word.heading(msg("Colours and hot spots"), 2)
    limits = dict(zip(("green", "yellow", "orange"), parameters["criteria.colour_limits"], strict=True))
    word.say(
        msg(
            "The exceedance factor is the largest ratio of an element's cumulative curve to the acceptability line. "
            "Green reaches up to {green:g}, yellow to {yellow:g} and orange to {orange:g}; red lies above.",
            **limits,
        )
    )
    word.say(join(_state_result(stretch)))
    parts.add_colours(word, msg("Kilometres by colour and harm"), {"now": elements})
    word.list(list_limits(elements, stretch.mode))
    if "to_survey" in elements and len(names := elements["to_survey"].str.split(", ").explode().dropna().unique()):
        columns = list_columns(stretch.stored.manifest, stretch.mode)
        labels = dict.fromkeys(
            name_column(one, columns[one], False) if one in columns else name_term(one) for one in names if one
        )
        word.list([msg("To settle the colours, survey: {names}.", names=join(labels, "; "))] * bool(labels))
    spots = find_stretches(elements, ("orange", "red")).head(MOST_HOT_SPOTS)
    rows = [
        [
            str(one.rank),
            join([one.place, one.stretch], "\n"),
            one.element_id,
            name_term(one.colour),
            parts.format_km(one.length_m / 1000),
            format_number(one.exceedance),
        ]
        for one in spots.itertuples()
    ]
    headers = [msg("No."), msg("Place"), msg("Worst element"), msg("Colour"), "km", msg("Factor")]
    word.table(msg("Hot spots"), headers, rows, 2)
    if not rows:
        word.say(msg("No screened element is orange or red."))
    labels_on_map = [(str(one.rank), one.east, one.north) for one in spots.itertuples()]
    backdrop = stretch.gather_backdrop(stretch.zones["distance_m"].to_numpy().max(initial=0) + 500)
    zones = stretch.zones.geometry.to_numpy()
    figure = draw_map(
        backdrop, {**stretch.network, **list_colours(elements)}, word.language, zones=zones, labels=labels_on_map
    )
    word.figure(figure, msg("Colours, hot spots and the consultation zone"))


def _add_curves(word: Word, stretch: Stretch) -> None:
    word.heading(msg("Cumulative curves"), 2)
    for harm in get_mode(stretch.mode).harms:
        bounds = Bounds.read(stretch.elements, harm)
        factors = pd.DataFrame(
            {"best": bounds.at_least, "worst": bounds.worst}, stretch.elements["element_id"]
        ).dropna()
        if factors.empty:
            word.say(msg("Harm to {harm} was not assessed.", harm=harm.label))
            continue
        element = factors.sort_values(["best", "worst"]).index[-1]
        row = stretch.elements[stretch.elements["element_id"] == element].iloc[0]
        if harm.is_water and row.get(f"official_colour_{harm}", "unknown") != "unknown":
            sentence = msg(
                "For {harm}, the worst element, {id}, has the official result, carried forward, and so no curve.",
                harm=harm.label,
                id=element,
            )
            word.say(sentence)
            continue
        points = stretch.stored.release.read_part(stretch.mode, "curves", element).groupby("curve", observed=True)
        curves: dict[str, Points] = {
            name_term(name): (one["extent"].to_numpy(), one["frequency"].to_numpy())
            for name, one in points
            if Harm.of_curve(name) is harm and one["extent"].any()
        }
        if not curves:
            is_bounded = factors["worst"].max() < float("inf")
            none = msg("For {harm}, no scenario of the calculation causes damage.", harm=harm.label)
            word.say(
                none if is_bounded else msg("For {harm}, inputs are missing, so there is no curve.", harm=harm.label)
            )
            continue
        figure = draw_curves(curves, stretch.stored.inputs.parameters, harm.is_water, language=word.language)
        word.figure(figure, msg("Cumulative curves for {harm} at the worst element, {id}", harm=harm.label, id=element))


def _add_criteria(word: Word, stretch: Stretch) -> None:
    elements = stretch.elements
    word.heading(msg("Exclusion criteria"), 2)
    km = {harm: sum_km(elements, f"exclusion_{harm}") for harm in Harm if f"exclusion_{harm}" in elements}
    total = elements["length_m"].sum() / 1000
    rows = [
        [harm.label, parts.format_km(one.get("met", 0)), parts.format_km(round(total - one.get("met", 0), 3))]
        for harm, one in km.items()
    ]
    word.table(msg("Exclusion criteria, in km"), [msg("Harm"), name_term("met"), name_term("not shown")], rows, 2)
    if rows:
        word.say(
            msg(
                "Only the criterion of low traffic is tested. Where the criteria are not shown to be met, the curves "
                "decide."
            )
        )
    else:
        word.say(msg("No exclusion criteria are applied to this mode, so the curves decide."))
    word.heading(msg("Consultation zone"), 2)
    distances = stretch.zones["distance_m"][stretch.zones["distance_m"] > 0]
    if len(distances):
        reach = "–".join(dict.fromkeys(f"{one:.0f}" for one in (distances.min(), distances.max())))
        area = format_number(stretch.zones.union_all().area / 1e4)
        word.say(
            msg(
                "The calculated zone reaches {reach} m to each side, and covers {area} ha. The enforcement authority "
                "designates the binding zone (Art. 11a StFV).",
                reach=reach,
                area=area,
            )
        )
    else:
        word.say(msg("No consultation zone is calculated for this stretch."))
