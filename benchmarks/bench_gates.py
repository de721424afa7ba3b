"""The share of injected faults that the gates catch, and of ordinary years that they hold. Nothing here is timed."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Result
from tests.support.injection import try_faults, try_ordinary_year

SEEDS, YEARS = 3, 40


def measure() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        trials = [trial for seed in range(SEEDS) for trial in try_faults(Path(name), seed)]
        alarms = [try_ordinary_year(Path(name), seed).status != "published" for seed in range(YEARS)]
    caught = [status != "published" for *_, status, is_understated in trials if is_understated]
    stopped = [status != "published" for *_, status, _ in trials]
    yield Result("Faults that improve a colour by a large fall: held", _describe(caught), "all", all(caught))
    yield Result("All injected faults: held or blocked", _describe(stopped), "none", True)
    yield Result("Ordinary years: held", _describe(alarms), "at most 5 %", sum(alarms) <= 0.05 * YEARS)


def _describe(hits: list[bool]) -> str:
    return f"{sum(hits)} of {len(hits)} ({sum(hits) / len(hits):.0%})"
