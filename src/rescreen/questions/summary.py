"""The summary report on a stretch, with the uncertainty of its colours and the measures that would help."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rescreen.errors import UsageError, suggest
from rescreen.outputs.documents.stretch import Stretch
from rescreen.outputs.documents.summary import compose_summary
from rescreen.questions.measures.answer import find_measures
from rescreen.questions.measures.stretches import choose_stretches
from rescreen.questions.measures.tables import present_measures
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
        measures = present_measures(find_measures(stretch.stored, [(stretch.mode, stretch.positions)]))
    compose_summary(stretch, language, (), measures).save(path)


def _find_segment(stored: StoredRelease, name: str) -> list[tuple[str, np.ndarray]]:
    segments = {mode: one["segment"].fillna("") for mode, one in stored.elements.items() if "segment" in one}
    if found := [(mode, np.flatnonzero(own == name)) for mode, own in segments.items() if name in set(own)]:
        return found
    hint = suggest(name, {one for own in segments.values() for one in own if one})
    raise UsageError("The release has no segment '{name}'.{hint}", name=name, hint=hint)
