"""How old a source's data are. These findings are the only place where the clock has a say."""

from datetime import UTC, datetime
from pathlib import Path

from rescreen.config.fetching import FetchOptions
from rescreen.config.secrets import mask_url
from rescreen.config.workspace import Workspace
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.store.store import Store
from rescreen.store.tables import CheckEntry, FetchEntry

DELIVERED = ("read", "downloaded", "not_modified")
USUAL_AGE_YEARS = 3  # where a source states no greatest age


def describe_location(options: FetchOptions, root: Path) -> str:
    """Say where a source comes from, without secrets and without the workspace's own path."""
    places = [
        Path(one).relative_to(root).as_posix() if Path(one).is_relative_to(root) else mask_url(one)
        for one in options.locations
    ]
    return ", ".join(places) + ("" if options.asset == "*" else f" ({options.asset})")


def find_last_good(store: Store, role: str, location: str) -> tuple[FetchEntry, CheckEntry] | None:
    """Return the last time that this location delivered files which have passed their checks."""
    accepted = store.ledger.select(CheckEntry, role=role, accepted=True)
    checks = {frozenset(check.snapshots): check for check in reversed(accepted)}
    for fetch in store.ledger.select(FetchEntry, role=role, location=location):
        check = checks.get(frozenset(file.sha256 for file in fetch.list_files()))
        if fetch.outcome in DELIVERED and check:
            return fetch, check
    return None


def measure_age_days(moment: datetime) -> float:
    return (datetime.now(UTC) - moment).total_seconds() / 86_400


def check_freshness(workspace: Workspace, store: Store, role: str, year: int | None) -> list[Finding]:
    """Warn of data that are older than their greatest age, by their year or by their last change."""
    options = workspace.config.sources[role]
    limit = USUAL_AGE_YEARS if options.max_age_years is None else options.max_age_years
    age = msg("a year") if limit == 1 else msg("{count:g} years", count=limit)
    findings = []
    if year and 0 < year < 9999 and measure_age_days(datetime(year + 1, 1, 1, tzinfo=UTC)) > 365.25 * limit:
        message = msg("The data are of {year}, which is more than {age} ago.", year=year, age=age)
        findings.append(Finding("old_data", "warning", message, msg("Look for a newer delivery."), role))
    if (fetch := store.ledger.find_last(FetchEntry, role=role)) and (files := fetch.list_files()):
        # A server may give the same bytes a new date every night.
        changed = max(min(filter(None, [store.snapshots.find_first_seen(one.sha256), one.modified])) for one in files)
        if measure_age_days(changed) > 365.25 * limit:
            message = msg("The file has not changed since {day}, for more than {age}.", day=changed.date(), age=age)
            remedy = msg("Check whether its publisher has moved it, or has given it up.")
            findings.append(Finding("unchanged_file", "warning", message, remedy, role))
    return findings
