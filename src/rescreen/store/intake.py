"""Fetching every source side by side, keeping what arrives, and falling back where nothing does."""

from concurrent.futures import Future, wait
from dataclasses import replace
from pathlib import Path

from rescreen.config.workspace import Workspace
from rescreen.errors import DataError, raise_if_blocking
from rescreen.findings import Finding
from rescreen.sources.fetch.job import Fetched, FetchError, Job, start_thread
from rescreen.sources.fetch.location import fetch_location, is_remote
from rescreen.sources.fetch.logs import hide_secrets_in_logs
from rescreen.sources.fetch.paths import MissingPathError
from rescreen.sources.role import get_role
from rescreen.sources.snapshot import Snapshot
from rescreen.store.freshness import describe_location, find_last_good, measure_age_days
from rescreen.store.store import Store
from rescreen.store.tables import FetchEntry


class OfflineError(FetchError):
    pass


def fetch_sources(
    workspace: Workspace, store: Store, offline: bool = False
) -> tuple[dict[str, list[Snapshot]], list[Finding]]:
    """Return each role's snapshots, and warnings. Call it inside `store.start_run()`."""
    jobs = {role: _plan(workspace, store, role) for role in sorted(workspace.config.sources)}
    with hide_secrets_in_logs([setting for job in jobs.values() for setting in job.list_settings()]):
        started = {role: start_thread(_fetch, job, workspace.root, offline) for role, job in jobs.items()}
        wait(started.values())
    snapshots: dict[str, list[Snapshot]] = {}
    findings: list[Finding] = []
    for role, job in jobs.items():
        try:
            snapshots[role] = _take_in(store, job, started[role])
        except DataError as error:
            findings += error.findings
        findings += job.findings
    raise_if_blocking(findings)
    return snapshots, findings


def _plan(workspace: Workspace, store: Store, role: str) -> Job:
    job = Job(role, workspace.config.sources[role], store.scratch, get_role(role).several_files)
    last = store.ledger.find_last(FetchEntry, role=role) if _list_urls(job) else None
    known = [Fetched(**file) for file in last.files] if last else []
    is_intact = all(store.snapshots.has(file.sha256) for file in known)  # or else all is sent again
    return replace(job, known=known) if is_intact else job


def _list_urls(job: Job) -> list[str]:
    return [location for location in job.options.locations if is_remote(job.role, location)]


def _fetch(job: Job, root: Path, offline: bool) -> list[Fetched]:
    if offline and _list_urls(job):
        raise OfflineError("The run is offline.", "Run it without --offline.")
    return [file for location in job.options.locations for file in fetch_location(job, location, root)]


def _take_in(store: Store, job: Job, future: Future[list[Fetched]]) -> list[Snapshot]:
    """Record the fetch, however it has ended."""
    entry = FetchEntry(role=job.role, location=describe_location(job.options, store.root), outcome="failed")
    files: list[Fetched] = []
    try:
        files = _keep(store, job, future.result())
        entry.outcome = _name_outcome(job, files)
    except FetchError as error:
        entry.outcome, entry.error = "offline" if isinstance(error, OfflineError) else "failed", str(error)
        files = _fall_back(store, job, entry.location, error)
    except MissingPathError:
        entry.error = "There is no such file."
        raise
    finally:
        entry.files = [file.model_dump(mode="json") for file in files]
        store.ledger.append(entry)
    return [_make_snapshot(store, job, file) for file in files]


def _name_outcome(job: Job, files: list[Fetched]) -> str:
    if not _list_urls(job):
        return "read"
    return "downloaded" if any(file.path for file in files) else "not_modified"


def _keep(store: Store, job: Job, files: list[Fetched]) -> list[Fetched]:
    """Store new bytes. A copy of a file would be counted twice, and two files may not share a name."""
    kept: dict[str, Fetched] = {}
    for file in files:
        if twin := next((other for other in kept.values() if other.sha256 == file.sha256), None):
            job.warn("duplicate_file", f"{file.name} is a copy of {twin.name}, and was left out.", "Remove one.")
            continue
        name = f"{len(kept) + 1}-{file.name}" if file.name in kept else file.name
        kept[name] = file.model_copy(update={"name": name})
        if file.path:
            store.snapshots.add(file.path, file.sha256, job.role, name)
    return list(kept.values())


def _fall_back(store: Store, job: Job, location: str, error: FetchError) -> list[Fetched]:
    fault = f"{location} was not fetched. {error}"

    def block(check: str, message: str) -> DataError:
        return DataError(Finding(check, "blocking", message, error.remedy, job.role))

    if not _list_urls(job):  # a file on a disk is the user's to mend
        raise block("not_fetched", fault)
    if not (good := find_last_good(store, job.role, location)):
        raise block("not_fetched", f"{fault} There is no good snapshot to fall back on.")
    fetch, limit = good[0], job.options.max_age_days
    last = f"Its last good snapshot, of {fetch.moment:%Y-%m-%d},"
    if measure_age_days(fetch.moment) > limit:
        raise block("stale", f"{fault} {last} is too old: max_age_days is {limit:g}.")
    job.warn("fallback", f"{fault} {last} is used instead.", error.remedy)
    return [Fetched(**file) for file in fetch.files]


def _make_snapshot(store: Store, job: Job, file: Fetched) -> Snapshot:
    return Snapshot(
        role=job.role,
        name=file.name,
        sha256=file.sha256,
        size=file.size,
        origin=file.origin,
        fetched=store.snapshots.find_first_seen(file.sha256),
        licence=job.options.licence or file.licence,
        credit=job.options.credit,
    )
