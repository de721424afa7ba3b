"""The summary report on a stretch, with the uncertainty of its colours and the measures that would help."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rescreen.errors import UsageError, suggest
from rescreen.messages import msg
from rescreen.messages.terms import name_term
from rescreen.outputs.answer import Answer, Table, right
from rescreen.outputs.documents.stretch import Stretch
from rescreen.outputs.documents.summary import compose_summary
from rescreen.outputs.numbers import format_number
from rescreen.questions.measures.answer import find_measures, list_grounds
from rescreen.questions.measures.stretches import choose_stretches
from rescreen.questions.measures.tables import format_cost, tabulate_package
from rescreen.questions.uncertainty.answer import assess_uncertainty
from rescreen.release.stored import StoredRelease


def choose_stretch(
    stored: StoredRelease,
    mode: str | None,
    place: str | None,
    segment: str | None,
    area: str | None,
    ids: Sequence[str],
) -> Stretch:
    if sum(map(bool, (place, segment, area, ids))) != 1:
        raise UsageError("Choose the stretch by one of --place, --segment, --area and --elements.")
    found = _find_segment(stored, segment) if segment else choose_stretches(stored, mode, place, area, ids)
    if len(found) > 1:
        modes = ", ".join(name for name, _ in found)
        raise UsageError("A summary report treats one mode. Choose among {modes} with --mode.", modes=modes)
    return Stretch(stored, *found[0])


def write_summary(path: Path, stretch: Stretch, language: str) -> None:
    measures = None
    if stretch.elements["colour"].isin(["orange", "red"]).any():
        measures = _present_measures(stretch)
    uncertainty: list[str] = []
    if stretch.elements["exceedance"].notna().any():
        answer = assess_uncertainty(stretch.stored, {stretch.mode: stretch.positions})
        factors = msg("The error factors are assumptions. The parameters 'uncertainty.*' of the release give them.")
        uncertainty = [answer.statement, *(factors if "factors" in one.values else one for one in answer.notes)]
    compose_summary(stretch, language, uncertainty, measures).save(path)


def _present_measures(stretch: Stretch) -> Answer:
    """Lay out the measures narrowly enough for a page, and without what the report says elsewhere."""
    answer = find_measures(stretch.stored, [(stretch.mode, stretch.positions)])
    rows = [
        [
            one.title,
            name_term(one.after.colour),
            *map(format_number, (one.after.exceedance, one.km)),
            format_cost(one.yearly_cost_chf, one.placeholder),
            format_number(one.benefit_cost_ratio),
        ]
        for one in answer.measures
        if not one.note
    ]
    headers = [
        msg("Measure"),
        msg("Colour"),
        *map(right, (msg("Factor"), "km", msg("CHF a year"), msg("Benefit ÷ cost"))),
    ]
    tables = [Table(msg("Each measure alone, on the whole stretch"), headers, rows), tabulate_package(answer.package)]
    grounds = set(list_grounds(stretch.stored, stretch.mode, stretch.elements))
    return Answer("", answer.summary, [one for one in answer.notes if one not in grounds], tables)


def _find_segment(stored: StoredRelease, name: str) -> list[tuple[str, np.ndarray]]:
    segments = {mode: one["segment"].fillna("") for mode, one in stored.elements.items() if "segment" in one}
    if found := [(mode, np.flatnonzero(own == name)) for mode, own in segments.items() if name in set(own)]:
        return found
    hint = suggest(name, {one for own in segments.values() for one in own if one})
    raise UsageError("The release has no segment '{name}'.{hint}", name=name, hint=hint)
