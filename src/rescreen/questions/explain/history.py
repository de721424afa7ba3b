"""An element, or a source, followed through the releases."""

from collections.abc import Iterator

import pandas as pd

from rescreen.errors import RescreenError, UsageError, suggest
from rescreen.messages import msg
from rescreen.questions.records import Record, list_records
from rescreen.release.comparing.matching import match_elements, move_midpoints
from rescreen.release.records.folder import Release
from rescreen.release.stored import StoredRelease, open_recorded
from rescreen.store.releases import Releases


def trace_snapshots(releases: Releases, role: str) -> list[Record]:
    """List each snapshot of a role, with the numbers of the releases that rest on it."""
    records = releases.list_all()
    snapshots: dict[str, Record] = {}
    for record in (record for record in records if role in record.snapshots):
        for one in open_recorded(releases, record).manifest.recipe.sources[role].snapshots:
            entry = snapshots.setdefault(one.sha256, one.model_dump() | {"releases": []})
            entry["releases"].append(record.number)
    if not snapshots:
        roles = sorted({name for record in records for name in record.snapshots})
        hint = suggest(role, roles, list_all=bool(roles))
        raise UsageError("No release rests on a source '{role}'.{hint}", role=role, hint=hint)
    return list(snapshots.values())


def trace_history(stored: StoredRelease, mode: str, position: int, notes: list[str]) -> Iterator[Record]:
    """Follow one element through every release at hand. One that cannot be read goes into the notes."""
    elements, releases = stored.elements[mode], stored.releases
    if not releases:
        yield from _recall_history(stored, mode, position)
        return
    for record in releases.list_all():
        try:
            release = open_recorded(releases, record)
            if release.path == stored.release.path:
                found: Record | None = _describe_result(release, mode, elements.iloc[[position]])
            else:
                found = _find_again(elements, position, mode, release)
            if found:
                yield {"release": record.number, "state": record.state, **found}
        except RescreenError as error:
            notes.append(msg("The history lacks a release. {error}", error=error.message))


def _recall_history(stored: StoredRelease, mode: str, position: int) -> Iterator[Record]:
    """Yield the history that a release without its workspace knows from its comparison."""
    now = _describe_result(stored.release, mode, stored.elements[mode].iloc[[position]])
    change = _read_change(stored.release, mode, now["element_id"])
    if change.get("colour_before"):
        was = {name: change[f"{name}_before"] for name in ("element_id", "colour", "exceedance")}
        deaths = None if was["exceedance"] is None else (now["expected_deaths"] or 0) - change["change"]
        yield {"release": stored.manifest.previous, "state": "", **was, "expected_deaths": deaths, "causes": {}}
    yield {"release": stored.manifest.number, "state": "", **now}


def _find_again(elements: pd.DataFrame, position: int, mode: str, release: Release) -> Record | None:
    """Find the element in another release. The whole network is matched: alone, it could pair with a neighbour."""
    if mode not in release.manifest.modes:
        return None
    theirs = move_midpoints(release.read_elements(mode), elements.crs)
    at = match_elements(elements, theirs)[position]
    return _describe_result(release, mode, theirs.iloc[[at]]) if at >= 0 else None


def _describe_result(release: Release, mode: str, element: pd.DataFrame) -> Record:
    [result] = list_records(element[["element_id", "colour", "exceedance", "expected_deaths"]])
    parts = _read_change(release, mode, result["element_id"]).items()
    causes = {name.removeprefix("cause_"): part for name, part in parts if name.startswith("cause_") and part}
    return result | {"causes": causes}


def _read_change(release: Release, mode: str, element_id: str) -> Record:
    if release.manifest.previous is None:
        return {}
    return list_records(release.read_part(mode, "changes", element_id).dropna(subset="colour_after"))[0]
