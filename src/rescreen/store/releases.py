"""Numbered releases and their states."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TypedDict, cast

from rescreen.disk import digest_files, list_files, remove, seal
from rescreen.errors import RescreenError, UsageError
from rescreen.sources.snapshot import Snapshot
from rescreen.store.bucket import Bucket
from rescreen.store.folders import ReleaseFolders, name_folder
from rescreen.store.ledger import Ledger
from rescreen.store.tables import DecisionEntry, ReleaseEntry

log = logging.getLogger(__name__)
IN_FORCE = ("published", "approved")
PRUNED, RESTORED = "pruned", "restored"  # recorded like decisions, but they leave a release's state as it is


class Summary(TypedDict, total=False):
    km_by_colour: dict[str, float]
    tunnel_km: float  # the part of the unknown kilometres that is outside the method
    expected_deaths: float


@dataclass(frozen=True)
class Decision:
    state: str
    by: str
    reason: str
    time: datetime


@dataclass(frozen=True)
class ReleaseRecord:
    number: int
    state: str  # published, held, approved, rejected or withdrawn
    key: str
    created: datetime
    held_for: list[str]
    decisions: list[Decision]  # by people, the oldest first
    summary: Summary
    snapshots: dict[str, list[str]]  # role → hashes
    files: dict[str, str]  # path → hash
    is_pruned: bool = False

    @property
    def folder(self) -> str:
        """The path, relative to the workspace."""
        return name_folder(self.number)


class Releases:
    def __init__(self, private: Path, ledger: Ledger, bucket: Bucket | None) -> None:
        self._staging, self._ledger = private / "scratch" / "staging", ledger
        self.folders = ReleaseFolders(private.parent, private / "scratch", bucket)
        self.attempt: ReleaseEntry | None = None  # of this run

    def list_all(self) -> list[ReleaseRecord]:
        """Return the history, the oldest first. A release exists from the moment its folder is in place."""
        decisions: dict[int, list[DecisionEntry]] = {}
        for decision in reversed(self._ledger.select(DecisionEntry)):
            decisions.setdefault(decision.release, []).append(decision)
        attempts = {entry.release: entry for entry in reversed(self._ledger.select(ReleaseEntry))}
        return [
            _make_record(entry, decisions.get(number, []))
            for number, entry in sorted(attempts.items())
            if number in decisions or self.folders.has(number)
        ]

    def list_with_key(self, key: str) -> list[ReleaseRecord]:
        return [release for release in self.list_all() if release.key == key]

    def find_latest(self) -> ReleaseRecord | None:
        return next((release for release in reversed(self.list_all()) if release.state in IN_FORCE), None)

    def find_reference(self) -> ReleaseRecord | None:
        """Return the release from which drift is measured: the last that a person approved, or else the first."""
        releases = [one for one in self.list_all() if one.state in IN_FORCE and not one.is_pruned]
        return next(iter([one for one in reversed(releases) if one.state == "approved"] or releases), None)

    def list_waiting(self) -> list[ReleaseRecord]:
        """Return the held releases that no release in force has overtaken."""
        latest = self.find_latest()
        return [one for one in self.list_all() if one.state == "held" and not (latest and latest.number > one.number)]

    def find_just_placed(self) -> ReleaseRecord | None:
        """Return the release that `publish` has put in place, whatever failed after that. It needs no ledger."""
        with suppress(RescreenError, OSError):
            if self.attempt and self.folders.has(self.attempt.release):
                return _make_record(self.attempt, [])
        return None

    def find(self, name: str | int) -> ReleaseRecord:
        """Find a release by '3', '0003', 'releases/0003' or 'latest'."""
        releases, text = self.list_all(), Path(str(name).strip()).name.lower()
        if not releases:
            raise UsageError("This workspace has no release yet. Run 'rescreen update'.")
        if text == "latest" and (latest := self.find_latest()):
            return latest
        number = int(text) if text.isdecimal() and len(text) < 20 else None
        nearest = sorted(releases, key=lambda r: -r.number if number is None else abs(r.number - number))
        if nearest[0].number == number:
            return nearest[0]
        names = ", ".join(f"{release.number} ({release.state})" for release in nearest[:3])
        raise UsageError("There is no release '{name}'. The nearest: {names}.", name=name, names=names)

    def locate(self, release: ReleaseRecord) -> Path:
        if release.is_pruned:
            raise RescreenError(
                "Release {number} was pruned. Name its bundle instead, or put it back with 'rescreen restore'.",
                number=release.number,
            )
        return self.folders.locate(release.number, release.files)

    def find_next_number(self) -> int:
        """Return the next free number. A folder that the ledger does not know is never written over."""
        return max({0, *(release.number for release in self.list_all()), *self.folders.list_numbers()}) + 1

    def stage(self) -> Path:
        """Return an empty folder to write the next release into."""
        remove(self._staging)
        self._staging.mkdir(parents=True)
        return self._staging

    def publish(
        self,
        staging: Path,
        key: str,
        snapshots: Mapping[str, Sequence[Snapshot]],
        held_for: Sequence[str] = (),
        summary: Summary | None = None,
    ) -> ReleaseRecord:
        """Record a staged release, move it into place, and confirm it as published or held."""
        with ThreadPoolExecutor(1) as pool:  # one waits for the disk, and the other for the processor
            hashing = pool.submit(digest_files, staging)
            for name in list_files(staging):
                seal(staging / name)
        hashes = hashing.result()
        log.info("wrote %d files, %d bytes", len(hashes), sum((staging / name).stat().st_size for name in hashes))
        entry = ReleaseEntry(
            release=self.find_next_number(),
            key=key,
            held_for=list(held_for),
            summary=dict(summary or {}),
            snapshots={role: [one.sha256 for one in some] for role, some in snapshots.items()},
            files=hashes,
        )
        self.attempt = self._ledger.append(entry)
        self.folders.place(staging, entry.release)
        self.confirm()
        return self.find(entry.release)

    def confirm(self) -> None:
        """Note that the newest release is in place, also if its run was killed just then."""
        entry = self._ledger.find_last(ReleaseEntry)
        if (
            entry
            and not self._ledger.find_last(DecisionEntry, release=entry.release)
            and self.folders.has(entry.release)
        ):
            self._ledger.append(DecisionEntry(release=entry.release, state=_name_first_state(entry), run=entry.run))


def list_pruned_snapshots(releases: Sequence[ReleaseRecord], pruned: Sequence[ReleaseRecord]) -> set[str]:
    """Return the snapshots on which only the pruned ones among the releases rest."""

    def list_snapshots(some: Iterable[ReleaseRecord]) -> set[str]:
        return {sha256 for release in some for hashes in release.snapshots.values() for sha256 in hashes}

    return list_snapshots(pruned) - list_snapshots(one for one in releases if one not in pruned)


def _name_first_state(entry: ReleaseEntry) -> str:
    return "held" if entry.held_for else "published"


def _make_record(entry: ReleaseEntry, decisions: list[DecisionEntry]) -> ReleaseRecord:
    states = [_name_first_state(entry), *(one.state for one in decisions if one.state not in (PRUNED, RESTORED))]
    moves = [one.state for one in decisions if one.state in (PRUNED, RESTORED)]
    return ReleaseRecord(
        number=entry.release,
        state=states[-1],
        key=entry.key,
        created=entry.moment,
        held_for=entry.held_for,
        decisions=[Decision(one.state, one.author, one.reason, one.moment) for one in decisions if one.author],
        summary=cast(Summary, entry.summary),
        snapshots=entry.snapshots,
        files=entry.files,
        is_pruned=moves[-1:] == [PRUNED],
    )
