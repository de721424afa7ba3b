"""Fetched bytes, kept for good under their SHA-256."""

import tempfile
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from rescreen.disk import digest_file, move, seal
from rescreen.errors import RescreenError
from rescreen.sources.snapshot import Snapshot
from rescreen.store.bucket import Bucket
from rescreen.store.ledger import Ledger
from rescreen.store.tables import SnapshotEntry


class Snapshots:
    def __init__(self, private: Path, ledger: Ledger, bucket: Bucket | None) -> None:
        self.folder = private / "snapshots"
        self._scratch, self._ledger, self._bucket = private / "scratch", ledger, bucket
        self._intact: dict[str, tuple[int, int, int]] = {}  # spares hashing a file twice in one run

    def add(self, file: Path, sha256: str, role: str, name: str) -> None:
        """Move a fetched file in. It takes the place of a damaged one."""
        size = file.stat().st_size
        if self._bucket and self._bucket.hash(f"snapshots/{sha256}") != sha256:
            self._bucket.upload(file, f"snapshots/{sha256}")
        if not self._is_intact(sha256):
            self._keep(file, sha256)
        if not self._ledger.find_last(SnapshotEntry, sha256=sha256):
            self._ledger.append(SnapshotEntry(sha256=sha256, size=size, role=role, name=name))

    def has(self, sha256: str) -> bool:
        """Say whether the bytes are at hand and undamaged, fetching them from the bucket if need be."""
        key = f"snapshots/{sha256}"
        if not self._bucket:
            return self._is_intact(sha256)
        if not self._bucket.has(key):
            return False
        if not self._is_intact(sha256):
            self._scratch.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self._scratch) as folder:
                self._bucket.download(key, file := Path(folder) / sha256)
                if digest_file(file) == sha256:
                    self._keep(file, sha256)
        return self._is_intact(sha256)

    def locate(self, snapshot: Snapshot) -> Path:
        """Return a local path, after checking the bytes."""
        if not self.has(snapshot.sha256):
            raise RescreenError(
                "The snapshot of {name} ({sha256}) is missing or damaged. "
                "Restore it from a backup, or run an update while the source still has the same file.",
                **snapshot.model_dump(include={"name", "sha256"}),
            )
        return self.folder / snapshot.sha256

    def locate_all(self, snapshots: Iterable[Snapshot]) -> dict[str, Path]:
        return {snapshot.name: self.locate(snapshot) for snapshot in snapshots}

    def find_first_seen(self, sha256: str) -> datetime:
        if not (entry := self._ledger.find_last(SnapshotEntry, sha256=sha256)):
            raise RescreenError("The ledger has lost the entry of snapshot {hash}. Run 'rescreen verify'.", hash=sha256)
        return entry.moment

    def _keep(self, file: Path, sha256: str) -> None:
        seal(file)
        move(file, self.folder / sha256)

    def _is_intact(self, sha256: str) -> bool:
        path = self.folder / sha256
        if not path.is_file():
            return False
        status = path.stat()
        stamp = (status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        if self._intact.get(sha256) != stamp and digest_file(path) != sha256:
            return False
        self._intact[sha256] = stamp
        return True
