"""The answer to a what-if: first for its site and the elements that it touches, then for the whole release."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd
import shapely

from rescreen.messages import join, msg
from rescreen.messages.storing import Text
from rescreen.messages.terms import name_term
from rescreen.modes import get_mode
from rescreen.questions.changes import explain_no_effect
from rescreen.questions.measures.answer import list_grounds, word_package
from rescreen.questions.measures.catalogue import Measure, load_catalogue
from rescreen.questions.measures.effects import is_unmoved
from rescreen.questions.measures.package import Package, find_package
from rescreen.questions.whatif import site
from rescreen.questions.whatif.comparison import compare_trial
from rescreen.questions.whatif.plan import read_plan
from rescreen.questions.whatif.trial import Trial
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.stored import StoredRelease
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm

MOST_UNDONE_KM = 5  # beyond this a plan is no site's, and the search would take minutes
Pairs = dict[tuple[str, Harm], pd.DataFrame]  # the results that move, by mode and harm


class WhatIfAnswer(ComparisonSummary):
    summary: Text = ""
    grounds: list[Text] = []  # what it rests on
    consultation_zones: list[site.Zone] = []
    elements: list[site.TouchedElement] = []
    capacity: site.Capacity | None = None
    package: Package | None = None  # the cheapest that undoes a worse colour


def ask_what_if(stored: StoredRelease, file: Path, catalogue: Sequence[Measure] | None = None) -> WhatIfAnswer:
    """Screen again what the file's plan can reach, and compare. Nothing is stored."""
    trial = Trial(stored, read_plan(file, stored))
    answer = WhatIfAnswer.model_construct(**dict(compare_trial(trial)))
    pairs = {
        (name, harm): site.pair_results(trial, name, harm) for name in trial.reach for harm in get_mode(name).harms
    }
    pairs = {key: table for key, table in pairs.items() if len(table)}
    touched = [one for (name, harm), table in pairs.items() for one in site.list_touched(trial, name, harm, table)]
    answer.elements = sorted(touched, key=_rank, reverse=True)
    answer.consultation_zones, answer.capacity = list(site.find_zones(trial)), site.find_capacity(trial)
    answer.package = _undo(trial, pairs, catalogue)
    answer.notes = [*_note_idle_changes(trial), *_note_unknown_sites(trial)]
    answer.summary = join([*_word_zones(trial, answer), *_word_effect(answer, pairs), *_word_room(answer)])
    if trial.plan.people and not pairs:
        answer.notes.append(
            msg("The new people alter no result: they are too few or too far, or the stretch states densities.")
        )
    for name in dict.fromkeys(one.mode for one in answer.elements):
        answer.grounds += list_grounds(stored, name, stored.elements[name].loc[trial.reach[name].index])
    return answer


def _rank(one: site.TouchedElement) -> tuple:
    """Put first what turns worse, then what turns better, each by its step."""
    turns = one.colour_before != one.colour_after
    return turns and one.step > 0, turns, abs(one.step)


def _undo(trial: Trial, pairs: Pairs, catalogue: Sequence[Measure] | None) -> Package | None:
    """Find the cheapest package that gives back each colour that the plan makes worse."""
    worse = {key: one.query("turns and exceedance_after > exceedance_before") for key, one in pairs.items()}
    if not 0 < sum(one["length_m"].sum() for one in worse.values()) <= 1000 * MOST_UNDONE_KM:
        return None
    catalogue, packages = load_catalogue(None, trial.plan.parameters) if catalogue is None else catalogue, []
    for name in dict.fromkeys(name for (name, _), one in worse.items() if len(one)):
        vicinity = trial.lay(name, trial.plan.causes)
        limits = {harm: site.find_limits(trial, name, harm) for harm in vicinity.mode.harms}
        packages.append(find_package(vicinity, limits, catalogue)[0])
    return Package.join(packages)


def _word_zones(trial: Trial, answer: WhatIfAnswer) -> Iterator[str]:
    for zone in (inside := [one for one in answer.consultation_zones if one.inside]):
        yield msg(
            "The site lies in the consultation zone (Art. 11a StFV) of {place} ({mode}): "
            "{distance_m:,.0f} m from it, where the zone reaches {zone_m:,.0f} m.",
            **vars(zone) | {"mode": name_term(zone.mode)},
        )
    if trial.plan.sites and not inside:
        yield msg("The site lies in no consultation zone (Art. 11a StFV) of the lines in this release.")


def _word_effect(answer: WhatIfAnswer, pairs: Pairs) -> Iterator[str]:
    if not answer.elements:
        yield msg("The plan alters no result that is known.")
        return
    first = answer.elements[0]
    table = pairs[first.mode, first.harm]
    words = vars(first) | {
        "harm": first.harm.label,
        "was": name_term(first.colour_before),
        "now": name_term(first.colour_after),
    }
    words["mode"] = name_term(first.mode)
    if first.colour_before == first.colour_after:
        yield msg(
            "The plan changes no colour. Most affected is {place} ({mode}), which stays {now} for {harm}.", **words
        )
    else:
        is_alike = (table["colour_before"] == first.colour_before) & (table["colour_after"] == first.colour_after)
        km = table["length_m"][is_alike & (table["place"] == first.place)].sum() / 1000
        yield msg("The plan turns {km:,.2f} km of {place} ({mode}) from {was} to {now} for {harm}.", **words, km=km)
        if (others := sum(one["length_m"][one["turns"]].sum() for one in pairs.values()) / 1000 - km) > 1e-6:
            yield msg("A further {km:,.2f} km change colour.", km=others)
    if first.exceedance_before == first.exceedance_after and first.step:
        was, now = first.exceedance_at_most_before, first.exceedance_at_most_after
        yield msg("At {id} the worst case goes from {was:.3g} to {now:.3g}.", id=first.element_id, was=was, now=now)
    elif first.step:
        yield msg("At {element_id} the factor goes from {exceedance_before:.3g} to {exceedance_after:.3g}.", **words)


def _word_room(answer: WhatIfAnswer) -> Iterator[str]:
    people = [one for one in answer.elements if one.harm is Harm.PEOPLE and one.colour_after == one.colour_before]
    if red := [one for one in people if one.colour_before == "red" and one.exceedance_after > one.exceedance_before]:
        yield msg("It adds risk at {place}, which is red already and has no room at all.", place=red[0].place)
    if (capacity := answer.capacity) and capacity.mode:
        yield msg(
            "The site can take {persons:,} newcomers before {element_id} turns a worse colour; "
            "{planned:,.0f} are planned.",
            **vars(capacity),
        )
    elif capacity:
        yield msg("Up to {persons:,} people on the site change no colour that is known.", **vars(capacity))
    if (package := answer.package) and package.reached:
        yield msg("The cheapest way to keep the colours: {package}.", package=word_package(package))
    elif package:
        yield msg("No package of the catalogue keeps the colours.")
    yield from answer.notes


def _note_idle_changes(trial: Trial) -> Iterator[str]:
    """Say why a change does nothing: unchanged figures must not pass for proof that a measure is useless."""
    for number, change in enumerate(trial.plan.changes, 1):
        vicinity = trial.lay(change.mode, trial.plan.causes, without=change)
        if is_unmoved(without := vicinity.screen(), trial.after[change.mode]):
            why = explain_no_effect(change, without.results[change.select(without.results)], vicinity.parameters)
            names = ", ".join([*change.set, *change.scale])
            yield msg(
                "change.{n} ({names}) alters no {mode} result. {why}", n=number, names=names, mode=change.mode, why=why
            )


def _note_unknown_sites(trial: Trial) -> Iterator[str]:
    for number, outline in enumerate(trial.plan.sites, 1):
        for name, ids in trial.reach.items():
            elements = trial.stored.elements[name].loc[ids.index]
            gaps = shapely.distance(elements["geometry"].to_numpy(), outline)
            nearest = elements.iloc[gaps.argmin()]
            halo_m = get_mode(name).method.measure_halo(elements, trial.plan.parameters)
            if gaps.min() <= halo_m and pd.isna(nearest["expected_deaths"]):
                yield msg(
                    "The {mode} element nearest to people.{n} is unknown, so its risk is not counted.",
                    mode=name,
                    n=number,
                )
            elif gaps.min() <= halo_m and pd.isna(Bounds.read(elements, Harm.PEOPLE).at_most[gaps.argmin()]):
                yield msg(
                    "The traffic on a line beside {id} is not known, so the risk at people.{n} may be higher, "
                    "and the site may take fewer.",
                    id=nearest["element_id"],
                    n=number,
                )
