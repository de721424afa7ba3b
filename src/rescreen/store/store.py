"""Opening a workspace's store, its lock, and the record of a run."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout

import rescreen
from rescreen.config.workspace import Workspace
from rescreen.disk import Folder, explain_disk_faults, list_files, remove
from rescreen.errors import BusyError, DataError, RescreenError, UsageError
from rescreen.findings import Finding
from rescreen.sources.snapshot import Snapshot
from rescreen.store.bucket import Bucket
from rescreen.store.database import NEWER
from rescreen.store.ledger import ANCHOR, Ledger
from rescreen.store.releases import Releases
from rescreen.store.snapshots import Snapshots
from rescreen.store.tables import CheckEntry, ReleaseEntry, RunEntry, dump_findings

log = logging.getLogger(__name__)
LOCK_WAIT_S = 1  # `status` takes the lock for an instant, to see whether a run is alive


class Store:
    def __init__(self, workspace: Workspace) -> None:
        options = workspace.config.store
        self.root, self.private = workspace.root, workspace.private
        self.scratch = self.private / "scratch"
        self.bucket = Bucket(options.files, options.endpoint) if options.files else None
        self.ledger = Ledger(self.private, options.ledger, self.bucket)
        self.snapshots = Snapshots(self.private, self.ledger, self.bucket)
        self.releases = Releases(self.private, self.ledger, self.bucket)

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Be the only writer, and clear up after a killed run, whose lock the system has freed."""
        with explain_disk_faults(self.root), ExitStack() as stack:
            self.private.mkdir(exist_ok=True)
            try:
                stack.enter_context(FileLock(self.private / "lock", LOCK_WAIT_S, thread_local=False))
            except Timeout:
                raise BusyError from None
            if not (self.private / "format").exists():
                Folder(self.private).write("format", b"%d\n" % rescreen.FORMAT_VERSION)
            self._fill_bucket()
            stack.enter_context(self.ledger.hold())
            stack.callback(remove, self.scratch)
            self._recover()
            yield

    def is_locked(self) -> bool:
        try:
            if (self.private / "lock").exists():
                with FileLock(self.private / "lock", timeout=0):
                    pass
        except Timeout:
            return True
        except OSError:  # the workspace is read-only to this user
            pass
        return self.ledger.database.is_held_elsewhere()

    @contextmanager
    def start_run(self) -> Iterator[int]:
        """Take the lock and record a run. An error ends it as blocked or failed, and is passed on."""
        with self.lock():
            last = self.ledger.find_last(RunEntry)
            self.ledger.run = number = ((last and last.run) or 0) + 1
            self.releases.attempt = None
            try:
                self.record_run("started")
                with explain_disk_faults(self.root):
                    yield number
            except BaseException as error:
                remove(self.scratch)  # on a full disk, this makes room for the entry
                status, reason = describe_error(error)
                findings = error.findings if isinstance(error, DataError) else ()
                with suppress(RescreenError, OSError):  # the first error is the one to tell
                    placed = self.releases.find_just_placed()
                    self.record_run(
                        placed.state if placed else status, placed.number if placed else None, findings, reason
                    )
                raise
            finally:
                self.ledger.run = None

    def record_run(
        self, status: str, release: int | None = None, findings: Iterable[Finding] = (), error: str = ""
    ) -> None:
        found = dump_findings(findings)
        self.ledger.append(
            RunEntry(status=status, version=rescreen.__version__, release=release, error=error, findings=found)
        )
        log.info("run %s: %s, release %s, %d findings", self.ledger.run, status, release, len(found))

    def judge_killed_run(self, start: RunEntry) -> tuple[str, int | None]:
        """Return the status and release of a run that recorded no end. If its release is in place, it has succeeded."""
        entry = self.ledger.find_last(ReleaseEntry, run=start.run)
        if entry and self.releases.folders.has(entry.release):
            return "held" if entry.held_for else "published", entry.release
        return "interrupted", None

    def record_check(
        self,
        role: str,
        snapshots: Sequence[Snapshot],
        findings: Sequence[Finding],
        totals: Mapping[str, float] | None = None,
        year: int | None = None,
    ) -> None:
        """Record a delivery's validation. Without a blocking finding, it is the role's last good one."""
        entry = CheckEntry(
            role=role,
            accepted=not any(finding.severity == "blocking" for finding in findings),
            year=None if year is None else int(year),
            snapshots=[snapshot.sha256 for snapshot in snapshots],
            totals={name: float(total) for name, total in (totals or {}).items()},
            findings=dump_findings(findings),
        )
        self.ledger.append(entry)
        log.info("checked %s: accepted %s, %d findings, totals %s", role, entry.accepted, len(findings), entry.totals)

    def _fill_bucket(self) -> None:
        """Copy the files of a workspace that moves to S3. The anchor goes last, and marks the end."""
        if not self.bucket or not (self.private / ANCHOR).exists() or self.bucket.has(ANCHOR):
            return
        for folder in (self.snapshots.folder, self.root / "releases"):
            for name in list_files(folder):
                self.bucket.upload(folder / name, f"{folder.name}/{name}")
        self.bucket.upload(self.private / ANCHOR, ANCHOR)

    def _recover(self) -> None:
        remove(self.scratch)
        self.scratch.mkdir(exist_ok=True)
        self.releases.confirm()
        last = self.ledger.find_last(RunEntry)
        if last and last.status == "started":
            status, release = self.judge_killed_run(last)
            self.ledger.append(RunEntry(run=last.run, status=status, release=release, version=last.version))


def open_store(workspace: Workspace) -> Store:
    """Open a store for reading. Nothing is created or changed before `lock` or `start_run`."""
    file = workspace.private / "format"
    version = file.read_bytes().strip() if file.exists() else b"1"
    if not version.isdigit():
        raise RescreenError("{file} is damaged. Restore it from a backup.", file=file)
    if int(version) > rescreen.FORMAT_VERSION:
        raise UsageError(NEWER)
    store = Store(workspace)
    store.ledger.database.read_revision()
    return store


def describe_error(error: BaseException) -> tuple[str, str]:
    """Return the status of a run that ends with this error, and the reason."""
    if isinstance(error, RescreenError):
        return "blocked" if isinstance(error, DataError) else "failed", str(error)
    if isinstance(error, Exception):
        return "failed", f"{type(error).__name__}: {error}"
    return "interrupted", ""
