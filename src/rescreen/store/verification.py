"""Checking every ledger entry, snapshot and release file against its hash."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from rescreen.disk import Folder
from rescreen.messages import msg
from rescreen.store.bucket import Bucket
from rescreen.store.folders import name_folder
from rescreen.store.releases import ReleaseRecord, list_pruned_snapshots
from rescreen.store.store import Store
from rescreen.store.tables import Entry, SnapshotEntry

# Left beside a file by a spreadsheet that has it open, or by a file manager.
LITTER = re.compile(r"~\$.*|\.~lock\..*#|\.DS_Store|Thumbs\.db|desktop\.ini")


@dataclass(frozen=True)
class Verification:
    entries: int
    snapshots: int
    releases: int
    head: str  # the hash of the ledger's last entry
    problems: list[str]


def verify_store(store: Store, is_quick: bool = False) -> Verification:
    """Check everything. A quick check hashes the ledger and the latest release, and only looks for the other files."""
    # The anchor and the folders are read before the ledger, as a running update writes them after it.
    anchor, folders = store.ledger.read_anchor(), store.releases.folders.list_numbers()
    entries = store.ledger.list_entries()
    faults, ledger = store.ledger.database.list_faults(), store.ledger.database.name
    problems: list[str] = [msg("{ledger} is damaged: {fault}", ledger=ledger, fault=fault) for fault in faults]
    problems += [*_check_chain(entries), *_check_anchor(entries, anchor)]
    releases: list[ReleaseRecord] = []
    if all(entry.is_legible() for entry in entries):
        releases, latest = store.releases.list_all(), store.releases.find_latest()
        for release in (one for one in releases if not one.is_pruned):
            problems += verify_release(store, release, is_quick, is_latest=release == latest)
        unknown = sorted(folders - {release.number for release in releases})
        problems += [msg("{folder} is not in the ledger.", folder=name_folder(number)) for number in unknown]
    pruned = list_pruned_snapshots(releases, [one for one in releases if one.is_pruned])
    snapshots = [entry for entry in entries if isinstance(entry, SnapshotEntry) and entry.sha256 not in pruned]
    problems += [problem for snapshot in snapshots for problem in _check_snapshot(store, snapshot, is_quick)]
    head = entries[-1].hash if entries else ""
    return Verification(len(entries), len(snapshots), len(releases), str(head), problems)


def verify_release(store: Store, release: ReleaseRecord, is_quick: bool = False, is_latest: bool = False) -> list[str]:
    if not (copies := _find_copies(store, Folder(store.root, "."), release.folder)):
        return [msg("{file} is missing.", file=release.folder)]
    return [problem for files in copies for problem in _check_files(files, release, is_quick, is_latest)]


def _find_copies(store: Store, local: Folder, key: str) -> list[Bucket | Folder]:
    """Return where a file or folder must be checked: in the bucket, if there is one, and wherever it is at hand."""
    return [*([store.bucket] if store.bucket else []), *([local] if (local.path / key).exists() else [])]


def _check_files(files: Bucket | Folder, release: ReleaseRecord, is_quick: bool, is_latest: bool) -> Iterator[str]:
    found, is_hashed = files.list_files(release.folder), not is_quick or (is_latest and isinstance(files, Folder))
    for name in sorted({*release.files, *found}):
        file = f"{files.name}/{release.folder}/{name}".removeprefix("./")
        if name not in found:
            yield msg("{file} is missing.", file=file)
        elif name not in release.files:
            if not is_quick and not LITTER.fullmatch(PurePosixPath(name).name):
                yield msg("{file} was added, and is no part of the release.", file=file)
        elif is_hashed and files.hash(f"{release.folder}/{name}") != release.files[name]:
            yield msg("{file} was changed.", file=file)


def _check_chain(entries: list[Entry]) -> Iterator[str]:
    number, previous = 0, ""
    for entry in entries:
        if entry.entry == number + 2:
            yield msg("Ledger entry {number} is missing.", number=number + 1)
        elif entry.entry > number + 2:
            yield msg("Ledger entries {first} to {last} are missing.", first=number + 1, last=entry.entry - 1)
        elif entry.hash != entry.compute_hash(previous) or not entry.is_legible():
            yield msg(
                "Ledger entry {number} (table {table}) was changed.", number=entry.entry, table=entry.__tablename__
            )
        number, previous = entry.entry, entry.hash


def _check_anchor(entries: list[Entry], anchor: tuple[int, str] | None) -> Iterator[str]:
    hashes = {0: ""} | {entry.entry: entry.hash for entry in entries}
    if anchor is None:
        if entries:
            yield msg("The ledger's anchor.json is missing or damaged, so a removed last entry would not show.")
    elif anchor[0] not in hashes:
        yield msg("Ledger entry {number} is missing: anchor.json names it as the last.", number=anchor[0])
    elif hashes[anchor[0]] != anchor[1]:
        yield msg("Ledger entry {number} is not the one that anchor.json names.", number=anchor[0])


def _check_snapshot(store: Store, snapshot: SnapshotEntry, is_quick: bool) -> Iterator[str]:
    key, local = f"snapshots/{snapshot.sha256}", Folder(store.private, ".rescreen")
    for files in _find_copies(store, local, key) or [local]:
        words = {"name": snapshot.name, "role": snapshot.role, "place": f"{files.name}/{key}"}
        if not files.has(key):
            yield msg("The snapshot of {name} ({role}) is missing: {place}", **words)
        elif not is_quick and files.hash(key) != snapshot.sha256:
            yield msg("The snapshot of {name} ({role}) was changed: {place}", **words)
