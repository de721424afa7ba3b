"""Fetching every source side by side, keeping what arrives, and falling back where nothing does."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from dataclasses import replace
from pathlib import Path

from rescreen.config.workspace import Workspace
from rescreen.errors import DataError, raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import join, msg
from rescreen.sources.fetch.job import Fetched, FetchError, Job, start_thread
from rescreen.sources.fetch.location import fetch_location, is_remote
from rescreen.sources.fetch.logs import hide_secrets_in_logs
from rescreen.sources.fetch.paths import MissingPathError
from rescreen.sources.role import get_role
from rescreen.sources.snapshot import Snapshot
from rescreen.store.freshness import describe_location, find_last_good, measure_age_days
from rescreen.store.store import Store
from rescreen.store.tables import FetchEntry

log = logging.getLogger(__name__)
Snapshots = dict[str, list[Snapshot]]  # by role


class OfflineError(FetchError):
    pass


def fetch_source(job: Job, root: Path, offline: bool) -> list[Fetched]:
    """Fetch one role's files from all its locations."""
    if offline and has_urls(job):
        raise OfflineError(msg("The run is offline."), msg("Run it without --offline."))
    start = time.perf_counter()
    files = [file for location in job.options.locations for file in fetch_location(job, location, root)]
    size, seconds = sum(file.size for file in files if file.path), time.perf_counter() - start
    log.info("fetched %s: %d files, %d bytes in %.2f s", job.role, len(files), size, seconds)
    return files


def fetch_sources(
    workspace: Workspace, store: Store, offline: bool = False, fetch: Callable[..., list[Fetched]] = fetch_source
) -> tuple[Snapshots, list[Finding]]:
    """Return each role's snapshots, and warnings. Call it inside `store.start_run()`."""
    jobs = {role: _plan(workspace, store, role) for role in sorted(workspace.config.sources)}
    with hide_secrets_in_logs([setting for job in jobs.values() for setting in job.list_settings()]):
        started = {role: start_thread(copy_context().run, fetch, jobs[role], store.root, offline) for role in jobs}
        while wait(started.values(), timeout=1).not_done:  # on Windows, Ctrl-C does not end a wait
            pass
    snapshots: Snapshots = {}
    findings: list[Finding] = []
    for role, job in jobs.items():
        try:
            snapshots[role] = _take_in(store, job, started[role])
        except DataError as error:
            findings += error.findings
        findings += dict.fromkeys(job.findings)
    raise_if_blocking(findings)
    return snapshots, findings


def _plan(workspace: Workspace, store: Store, role: str) -> Job:
    job = Job(role, workspace.config.sources[role], store.scratch, get_role(role).several_files)
    last = store.ledger.find_last(FetchEntry, role=role) if has_urls(job) else None
    known = last.list_files() if last else []
    is_intact = all(store.snapshots.has(file.sha256) for file in known)  # or else all is sent again
    return replace(job, known=known) if is_intact else job


def has_urls(job: Job) -> bool:
    return any(is_remote(job.role, location) for location in job.options.locations)


def _take_in(store: Store, job: Job, future: Future[list[Fetched]]) -> list[Snapshot]:
    """Record the fetch, however it has ended."""
    entry = FetchEntry(role=job.role, location=describe_location(job.options, store.root), outcome="failed")
    files: list[Fetched] = []
    try:
        files = _keep(store, job, future.result())
        is_new = any(file.path for file in files)
        entry.outcome = "read" if not has_urls(job) else "downloaded" if is_new else "not_modified"
    except FetchError as error:
        entry.outcome, entry.error = "offline" if isinstance(error, OfflineError) else "failed", str(error)
        files = _fall_back(store, job, entry.location, error)
    except MissingPathError:
        entry.error = msg("There is no such file.")
        raise
    finally:
        entry.files = [file.model_dump(mode="json") for file in files]
        store.ledger.append(entry)
    return [_make_snapshot(store, job, file) for file in files]


def _keep(store: Store, job: Job, files: list[Fetched]) -> list[Fetched]:
    """Store new bytes. A copy of a file would be counted twice, and two files may not share a name."""
    kept: dict[str, Fetched] = {}
    for file in files:
        if twin := next((other for other in kept.values() if other.sha256 == file.sha256), None):
            message = msg("{file} is a copy of {other}, and was left out.", file=file.name, other=twin.name)
            job.warn("duplicate_file", message, msg("Remove one."))
            continue
        name = f"{len(kept) + 1}-{file.name}" if file.name in kept else file.name
        kept[name] = file.model_copy(update={"name": name})
        if file.path:
            store.snapshots.add(file.path, file.sha256, job.role, name)
    return list(kept.values())


def _fall_back(store: Store, job: Job, location: str, error: FetchError) -> list[Fetched]:
    """Return the last good files of a source that did not deliver, or block the run."""
    fault = msg("{location} was not fetched. {cause}", location=location, cause=error.message)

    def block(check: str, why: str = "") -> DataError:
        return DataError(Finding(check, "blocking", join([fault, why]), error.remedy, job.role))

    if not has_urls(job):  # a file on a disk is the user's to mend
        raise block("not_fetched")
    if not (good := find_last_good(store, job.role, location)):
        raise block("not_fetched", msg("There is no good snapshot to fall back on."))
    fetch, day, limit = good[0], good[0].moment.date(), job.options.max_age_days
    if measure_age_days(fetch.moment) > limit:
        why = msg("Its last good snapshot, of {day}, is too old: max_age_days is {limit:g}.", day=day, limit=limit)
        raise block("stale", why)
    job.warn(
        "fallback", join([fault, msg("Its last good snapshot, of {day}, is used instead.", day=day)]), error.remedy
    )
    return fetch.list_files()


def _make_snapshot(store: Store, job: Job, file: Fetched) -> Snapshot:
    facts = file.model_dump(include={"name", "sha256", "size", "origin"})
    fetched, licence = store.snapshots.find_first_seen(file.sha256), job.options.licence or file.licence
    role = get_role(job.role)
    return Snapshot(
        role=job.role,
        fetched=fetched,
        licence=licence or role.licence,
        credit=job.options.credit or role.credit,
        **facts,
    )
