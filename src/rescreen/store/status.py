"""How a workspace is doing, from its ledger and a quick look at its files."""

from dataclasses import dataclass
from datetime import datetime

from rescreen.config.workspace import Workspace
from rescreen.errors import DataError, RescreenError
from rescreen.findings import Finding
from rescreen.messages import join, msg
from rescreen.store.freshness import check_freshness, describe_location, find_last_good, measure_age_days
from rescreen.store.store import Store
from rescreen.store.tables import FetchEntry, RunEntry
from rescreen.store.verification import verify_store

FAILED, HELD, BLOCKED = RescreenError.exit_status, 3, DataError.exit_status
GRACE_DAYS = 0.25  # a scheduled run may be this late before a monitor hears of it
BAD_ENDS = {
    "failed": msg("The last run failed."),
    "interrupted": msg("The last run was interrupted."),
    "blocked": msg("The last run was blocked."),
}


@dataclass(frozen=True)
class SourceStatus:
    role: str
    location: str
    state: str  # fresh, old, fallback, due, failed or stale
    year: int | None = None
    fetched: datetime | None = None  # when the location last delivered good data
    age_days: float | None = None
    note: str = ""


@dataclass(frozen=True)
class RunStatus:
    run: int
    status: str  # running, published, unchanged, held, blocked, failed or interrupted
    time: datetime
    release: int | None
    error: str
    findings: list[Finding]


@dataclass(frozen=True)
class Status:
    latest: int | None
    held: dict[int, list[str]]  # release → why
    last_run: RunStatus | None
    due: datetime | None  # when the schedule has the run after the last
    sources: list[SourceStatus]
    damage: list[str]

    def list_problems(self) -> list[tuple[int, str]]:
        """Return what needs a person, each with its exit status, the gravest first."""
        run, problems = self.last_run, []
        if self.damage:
            text = msg("The workspace is damaged, so run 'rescreen verify'. {damage}", damage=join(self.damage[:3]))
            problems.append((FAILED, text))
        if run and run.status in BAD_ENDS:
            problems.append((BLOCKED if run.status == "blocked" else FAILED, join([BAD_ENDS[run.status], run.error])))
        if self.due and measure_age_days(self.due) > GRACE_DAYS:
            time = f"{self.due:%Y-%m-%d %H:%M}"
            problems.append(
                (FAILED, msg("An update was due on {time}. Check that 'rescreen serve' is running.", time=time))
            )
        for one in (one for one in self.sources if one.state == "stale"):
            problems.append((BLOCKED, msg("{role} is stale. {note}", role=one.role, note=one.note)))
        problems += [
            (HELD, msg("Release {number} is held: {why}", number=n, why=join(why))) for n, why in self.held.items()
        ]
        return sorted(problems, key=lambda problem: (FAILED, BLOCKED, HELD).index(problem[0]))


def read_status(workspace: Workspace, store: Store) -> Status:
    damage, run, latest = (
        verify_store(store, is_quick=True).problems,
        read_last_run(store),
        store.releases.find_latest(),
    )
    if latest and latest.is_pruned:  # the newer ones were withdrawn
        damage.append(
            msg("Release {number} is in force, but was pruned. Restore or withdraw it.", number=latest.number)
        )
    held = {release.number: release.held_for for release in store.releases.list_waiting()}
    sources = [_read_source(workspace, store, role) for role in sorted(workspace.config.sources)]
    is_scheduled = "schedule" in workspace.config.model_fields_set  # the default schedule makes nothing due
    due = workspace.config.schedule.find_next(run.time) if run and is_scheduled else None
    return Status(latest.number if latest else None, held, run, due, sources, damage)


def read_last_run(store: Store) -> RunStatus | None:
    if not (entry := store.ledger.find_last(RunEntry)):
        return None
    status, release = entry.status, entry.release
    if status == "started":
        status, release = ("running", None) if store.is_locked() else store.judge_killed_run(entry)
        if (last := store.ledger.find_last(RunEntry)) and last.entry != entry.entry:  # it has ended meanwhile
            return read_last_run(store)
    return RunStatus(entry.run or 0, status, entry.moment, release, entry.error, entry.list_findings())


def _read_source(workspace: Workspace, store: Store, role: str) -> SourceStatus:
    options = workspace.config.sources[role]
    location = describe_location(options, workspace.root)
    last = store.ledger.find_last(FetchEntry, role=role, location=location)
    if not (good := find_last_good(store, role, location)):
        if last and last.error:
            return SourceStatus(role, location, "failed", note=last.error)
        return SourceStatus(role, location, "due", note=msg("No delivery has been accepted yet."))
    fetch, check = good
    age_days = measure_age_days(fetch.moment)
    old = join(finding.message for finding in check_freshness(workspace, store, role, check.year))
    note: str
    if age_days > options.max_age_days and fetch.outcome != "read":
        state, note = "stale", msg("It was last fetched more than {days:g} days ago.", days=options.max_age_days)
    elif old and options.max_age_years is not None:
        state, note = "stale", old
    elif last and last.error:
        state, note = "fallback" if last.files else "failed", last.error
    else:
        state, note = "old" if old else "fresh", old
    return SourceStatus(role, location, state, check.year, fetch.moment, round(age_days, 1), note)
