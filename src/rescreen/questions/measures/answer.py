"""The measures for some stretches of a release, and the sentences that sum them up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from rescreen.messages import join, list_some, msg
from rescreen.messages.terms import name_term
from rescreen.modes import get_mode
from rescreen.questions.measures.catalogue import Measure, load_catalogue
from rescreen.questions.measures.effects import Effect, State, describe_state, try_measures
from rescreen.questions.measures.package import Package, find_package
from rescreen.questions.measures.stretches import Stretch
from rescreen.questions.vicinity.screening import Vicinity, add_partners
from rescreen.release.computing.stages import prepare_network
from rescreen.release.stored import StoredRelease
from rescreen.risk.criteria import COLOURS
from rescreen.risk.parameters import Parameters
from rescreen.screening.kilometres import name_stretch

PLACEHOLDERS = msg("Costs marked * are round placeholders, not estimates. Give your own in a catalogue.")


@dataclass(frozen=True)
class StretchAnswer:
    name: str
    mode: str
    elements: list[str]
    summary: str
    before: State
    package: Package
    after: State  # with the package


@dataclass(frozen=True)
class MeasuresAnswer:
    summary: str
    release: int
    target: str
    notes: list[str]  # what it rests on
    measures: list[Effect]
    package: Package  # for all stretches together
    stretches: list[StretchAnswer]


def find_measures(
    stored: StoredRelease,
    stretches: Sequence[Stretch],
    target: str = "yellow",
    catalogue: Sequence[Measure] | None = None,
    economics: Parameters | None = None,
) -> MeasuresAnswer:
    """Try the catalogue on each stretch. By default it is the shipped one, valued by the release's parameters."""
    parameters = stored.inputs.parameters
    economics = economics or parameters
    catalogue = load_catalogue(None, economics) if catalogue is None else catalogue
    limit = parameters["criteria.colour_limits"][COLOURS.index(target)]
    build = cache(lambda name: prepare_network(get_mode(name), stored.inputs))
    answers, effects = [], []
    for mode_name, positions in stretches:
        mode, rows, network = get_mode(mode_name), stored.elements[mode_name].iloc[positions], build(mode_name)
        name, ids = name_rows(rows), rows["element_id"]
        is_asked = add_partners(mode, network.elements, network.elements["element_id"].isin(ids).to_numpy(), parameters)
        vicinity = Vicinity.cut(mode, network, parameters, is_asked).surround()
        is_own = vicinity.elements["element_id"].isin(ids).to_numpy()
        own = [one for one in catalogue if one.change.mode == mode_name]
        effects += try_measures(vicinity, is_own, name, own, economics)
        limits = dict.fromkeys(mode.harms, pd.Series(limit, ids))
        package, changes = find_package(vicinity, limits, own, is_worst_case=target == "green")
        before, after = (describe_state(one.screen().results[is_own]) for one in (vicinity, vicinity.change(changes)))
        summary = join(_sum_up(join([name_term(mode_name), name], ", "), target, before, package, after))
        answers.append(StretchAnswer(name, mode_name, ids.tolist(), summary, before, package, after))
    package = Package.join([one.package for one in answers])
    notes = list(_list_notes(stored, stretches, effects, economics))
    return MeasuresAnswer(
        _sum_up_all(answers, target), stored.manifest.number, target, notes, effects, package, answers
    )


def name_rows(rows: pd.DataFrame) -> str:
    return ", ".join(filter(None, [name_stretch(rows), rows["place"].mode().iloc[0]]))


def word_package(package: Package) -> str:
    parts = [msg("{title} on {km:,.2f} km", title=one.title, km=one.km) for one in package.measures]
    return msg("{parts}, for {cost}", parts=list_some(parts, 6), cost=_word_cost(package))


def list_grounds(stored: StoredRelease, mode: str, rows: pd.DataFrame) -> Iterator[str]:
    """Say how far these elements' results can be trusted."""
    yield join([name_term(mode), msg(stored.manifest.modes[mode].basis)], ": ")
    if names := sorted({name for text in rows["estimated"].dropna().unique() for name in text.split(", ") if name}):
        yield msg("{mode}: estimated or default here are {names}.", mode=name_term(mode), names=", ".join(names))


def _word_cost(package: Package) -> str:
    chf = float(f"{package.yearly_cost_chf:.2g}")
    if any(one.placeholder for one in package.measures):
        return msg("about CHF {chf:,.0f} a year by placeholder costs", chf=chf)
    return msg("about CHF {chf:,.0f} a year", chf=chf)


def _sum_up(name: str, target: str, before: State, package: Package, after: State) -> Iterator[str]:
    words = {"name": name, "target": name_term(target), "colour": name_term(before.colour), "factor": before.exceedance}
    if np.isnan(before.exceedance):
        yield msg("{name} has no result, so no measure can be judged.", name=name)
        return
    yield msg("{name}: the stretch is {colour}, with a factor of {factor:.3g}.", **words)
    if not package.reached:
        yield msg("No package of the catalogue brings it to {target}.", **words)
        if package.measures:
            yield msg(
                "Nearest comes a factor of {factor:.3g}, with {package}.",
                factor=after.exceedance,
                package=word_package(package),
            )
    elif package.measures:
        yield msg("The cheapest way to {target}: {package}.", **words, package=word_package(package))
    else:
        yield msg("For {target}, what is known of it calls for no measure.", **words)
    if after.colour_at_most not in (after.colour, "unknown") and package.reached:
        yield msg(
            "Until its missing inputs are surveyed, it may still be {colour}.", colour=name_term(after.colour_at_most)
        )
    if km := after.km["unknown"]:
        yield msg("{km:,.2f} km of it have no colour.", km=km)


def _sum_up_all(answers: Sequence[StretchAnswer], target: str) -> str:
    if not answers:
        return msg("No stretch is orange or red. To try measures elsewhere, give --place, --area or --elements.")
    if len(answers) == 1:
        return answers[0].summary
    reached = [one.package for one in answers if one.package.reached and not np.isnan(one.before.exceedance)]
    return msg(
        "{reached:,} of {count:,} stretches can be brought to {target} or are so already, for {cost}.",
        reached=len(reached),
        count=len(answers),
        target=name_term(target),
        cost=_word_cost(Package.join(reached)),
    )


def _list_notes(
    stored: StoredRelease, stretches: Sequence[Stretch], effects: list[Effect], economics: Parameters
) -> Iterator[str]:
    if any(one.placeholder for one in effects):
        yield PLACEHOLDERS
    if effects:
        yield msg(
            "Assumed are {rate:.1%} interest and CHF {life:,.0f} for a death prevented. The weighted benefit counts "
            "each death in an accident of N deaths N / {n:g} times, and at least once. No benefit counts water.",
            rate=economics["measures.interest_rate"],
            life=economics["measures.value_of_life_chf"],
            n=economics["measures.aversion_deaths"],
        )
    for mode in dict.fromkeys(name for name, _ in stretches):
        positions = np.concatenate([at for name, at in stretches if name == mode])
        yield from list_grounds(stored, mode, stored.elements[mode].iloc[positions])
