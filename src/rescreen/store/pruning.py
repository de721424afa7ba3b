"""Freeing the space of old releases, and bringing one back. The ledger keeps their entries and hashes."""

import shutil
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from rescreen.config.workspace import Workspace
from rescreen.disk import Folder, digest_file, list_files, seal
from rescreen.errors import RescreenError
from rescreen.messages import msg
from rescreen.store.freshness import describe_location, find_last_good, measure_age_days
from rescreen.store.releases import IN_FORCE, PRUNED, RESTORED, ReleaseRecord, list_pruned_snapshots
from rescreen.store.store import Store
from rescreen.store.tables import DecisionEntry, SnapshotEntry
from rescreen.store.verification import verify_release


@dataclass(frozen=True)
class Pruning:
    """What a policy removes, and why it keeps the rest."""

    releases: list[ReleaseRecord]
    kept: dict[int, str]
    leftovers: list[int]  # pruned before, but not wholly removed
    paths: list[str]  # relative to the workspace
    size: int  # in bytes, on the workspace's disk


def plan_pruning(workspace: Workspace, store: Store, keep: int, keep_days: float, named: Collection[int]) -> Pruning:
    """Choose the named releases, or else those beyond the newest `keep` in force and older than `keep_days`."""
    everything = store.releases.list_all()
    releases, kept = [one for one in everything if not one.is_pruned], dict[int, str]()
    newest = [one.number for one in releases if one.state in IN_FORCE][-keep:]
    for one in releases:
        if named:
            kept |= {} if one.number in named else {one.number: msg("It was not named.")}
        elif one.number in newest:
            kept[one.number] = msg("It is among the {count} newest.", count=keep)
        elif measure_age_days(one.created) < keep_days:
            kept[one.number] = msg("It is younger than {days:g} days.", days=keep_days)
    kept |= _find_needed(workspace, store)
    gone = [one for one in everything if one.is_pruned or one.number not in kept]
    snapshots = list_pruned_snapshots(everything, gone) - _list_fallbacks(workspace, store)
    paths = [*(one.folder for one in gone), *(f".rescreen/snapshots/{sha256}" for sha256 in sorted(snapshots))]
    size = sum(_measure(store.root / path) for path in paths)
    leftovers = [one.number for one in gone if one.is_pruned and (store.root / one.folder).exists()]
    return Pruning([one for one in gone if not one.is_pruned], dict(sorted(kept.items())), leftovers, paths, size)


def prune(store: Store, pruning: Pruning, bundles: dict[int, Path]) -> None:
    """Record first and remove second, so that a kill leaves nothing missing. Call it under the store's lock."""
    for release in pruning.releases:
        bundle = bundles.get(release.number)
        reason = f"{bundle.name} {digest_file(bundle)}" if bundle else ""
        store.ledger.append(DecisionEntry(release=release.number, state=PRUNED, reason=reason))
    for path in pruning.paths:
        Folder(store.root).remove(path)
        if store.bucket:
            store.bucket.remove(path.removeprefix(".rescreen/"))


def restore(store: Store, number: int, folder: Path, snapshots: Path) -> None:
    """Put a pruned or damaged release back from an unpacked bundle. Call it under the store's lock."""
    release, staging = store.releases.find(number), store.releases.stage()
    hashes = {sha256 for some in release.snapshots.values() for sha256 in some}
    is_whole = all(Folder(snapshots).hash(sha256) == sha256 for sha256 in hashes)
    if not is_whole or any(Folder(folder).hash(name) != sha256 for name, sha256 in release.files.items()):
        raise RescreenError(
            "This bundle is not release {number} as this workspace's ledger has it. Nothing was restored.",
            number=number,
        )
    for entry in store.ledger.select(SnapshotEntry):
        if entry.sha256 in hashes:
            store.snapshots.add(snapshots / entry.sha256, entry.sha256, entry.role, entry.name)
    if not release.is_pruned and not verify_release(store, release):
        return
    for name in release.files:
        (staging / name).parent.mkdir(parents=True, exist_ok=True)
        seal(Path(shutil.move(folder / name, staging / name)))
    Folder(store.root).remove(release.folder)
    store.releases.folders.place(staging, number)
    store.ledger.append(DecisionEntry(release=number, state=RESTORED))


def _find_needed(workspace: Workspace, store: Store) -> dict[int, str]:
    """Return the releases that no policy may remove."""
    releases, needed = store.releases, dict[int, str]()
    for one in releases.list_waiting():
        needed[one.number] = msg("It waits for approval.")
    if reference := releases.find_reference():
        needed[reference.number] = msg("The gates measure drift from it.")
    if baseline := workspace.config.baseline:
        needed[baseline] = msg("It is the baseline.")
    if latest := releases.find_latest():
        needed[latest.number] = msg("It is in force.")
    return needed


def _list_fallbacks(workspace: Workspace, store: Store) -> set[str]:
    """Return the snapshots that would stand in for a source that is down."""
    sources = workspace.config.sources.items()
    found = (find_last_good(store, role, describe_location(options, store.root)) for role, options in sources)
    return {file.sha256 for good in found if good for file in good[0].list_files()}


def _measure(path: Path) -> int:
    return path.stat().st_size if path.is_file() else sum((path / name).stat().st_size for name in list_files(path))
