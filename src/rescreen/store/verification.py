"""Checking every ledger entry, snapshot and release file against its hash."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from rescreen.disk import digest_file, list_files
from rescreen.store.folders import name_folder
from rescreen.store.ledger import ANCHOR
from rescreen.store.releases import ReleaseRecord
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


def verify_store(store: Store) -> Verification:
    """The anchor and the folders are read before the ledger, as a running update writes them after it."""
    anchor, folders = store.ledger.read_anchor(), store.releases.shelf.list_numbers()
    entries = store.ledger.list_entries()
    problems = [f"{store.ledger.database.name} is damaged: {one}" for one in store.ledger.database.list_faults()]
    problems += [*_check_chain(entries), *_check_anchor(entries, anchor)]
    snapshots = [entry for entry in entries if isinstance(entry, SnapshotEntry)]
    problems += [problem for snapshot in snapshots for problem in _check_snapshot(store, snapshot)]
    releases: list[ReleaseRecord] = []
    if all(entry.is_legible() for entry in entries):
        releases = store.releases.list_all()
        problems += [problem for release in releases for problem in verify_release(store, release)]
        unknown = sorted(folders - {release.number for release in releases})
        problems += [f"{name_folder(number)} is not in the ledger." for number in unknown]
    head = entries[-1].hash if entries else ""
    return Verification(len(entries), len(snapshots), len(releases), str(head), problems)


def verify_release(store: Store, release: ReleaseRecord) -> list[str]:
    folder = store.root / release.folder
    problems: list[str] = []
    if bucket := store.bucket:
        problems += _compare(
            f"{bucket.name}/{release.folder}",
            release.files,
            bucket.list_files(release.folder),
            lambda name: bucket.hash(f"{release.folder}/{name}"),
        )
    if folder.is_dir():
        problems += _compare(release.folder, release.files, list_files(folder), lambda n: _digest(folder / n))
    elif not bucket:
        problems.append(f"{release.folder} is missing.")
    return problems


def _compare(
    folder: str, recorded: Mapping[str, str], found: list[str], hash: Callable[[str], str | None]
) -> Iterator[str]:
    for name in sorted({*recorded, *found}):
        if name not in found:
            yield f"{folder}/{name} is missing."
        elif name not in recorded:
            if not LITTER.fullmatch(PurePosixPath(name).name):
                yield f"{folder}/{name} was added, and is no part of the release."
        elif hash(name) != recorded[name]:
            yield f"{folder}/{name} was changed."


def _check_chain(entries: list[Entry]) -> Iterator[str]:
    number, previous = 0, ""
    for entry in entries:
        if entry.entry == number + 2:
            yield f"Ledger entry {number + 1} is missing."
        elif entry.entry > number + 2:
            yield f"Ledger entries {number + 1} to {entry.entry - 1} are missing."
        elif entry.hash != entry.compute_hash(previous) or not entry.is_legible():
            yield f"Ledger entry {entry.entry} (table {entry.__tablename__}) was changed."
        number, previous = entry.entry, entry.hash


def _check_anchor(entries: list[Entry], anchor: tuple[int, str] | None) -> Iterator[str]:
    hashes = {0: ""} | {entry.entry: entry.hash for entry in entries}
    if anchor is None:
        if entries:
            yield f"The ledger's {ANCHOR} is missing or damaged, so a removed last entry would not show."
    elif anchor[0] not in hashes:
        yield f"Ledger entry {anchor[0]} is missing: {ANCHOR} names it as the last."
    elif hashes[anchor[0]] != anchor[1]:
        yield f"Ledger entry {anchor[0]} is not the one that {ANCHOR} names."


def _check_snapshot(store: Store, snapshot: SnapshotEntry) -> Iterator[str]:
    key = f"snapshots/{snapshot.sha256}"
    hashes = {f"{store.bucket.name}/{key}": store.bucket.hash(key)} if store.bucket else {}
    if not store.bucket or (store.private / key).exists():
        hashes[f".rescreen/{key}"] = _digest(store.private / key)
    for place, found in hashes.items():
        if found != snapshot.sha256:
            fault = "was changed" if found else "is missing"
            yield f"The snapshot of {snapshot.name} ({snapshot.role}) {fault}: {place}"


def _digest(file: Path) -> str | None:
    return digest_file(file) if file.is_file() else None
