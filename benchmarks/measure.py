"""What the benchmarks share. Each module defines `measure()`, which yields ratios taken in one run."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count, takewhile
from pathlib import Path

import psutil

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
EMPTY_FLOW = "from prefect import flow\n@flow\ndef empty(): pass\nempty()"


@dataclass(frozen=True)
class Result:
    work: str
    measured: str
    target: str
    holds: bool


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_gb: float


def at_most(work: str, seconds: float, against: str, reference: float, limit: float) -> Result:
    measured = f"{seconds / reference:.2f} × {against} ({seconds:.2f} s / {reference:.2f} s)"
    return Result(work, measured, f"at most {limit:g} ×", seconds <= limit * reference)


def faster(work: str, seconds: float, against: str, reference: float, limit: float) -> Result:
    measured = f"{reference / seconds:.0f} × as fast as {against} ({seconds:.2f} s / {reference:.1f} s)"
    return Result(work, measured, f"at least {limit:g} ×", reference >= limit * seconds)


def under_gb(work: str, peak_gb: float, limit: float, what: str = "memory") -> Result:
    return Result(f"{work}: {what}", f"{peak_gb:.2f} GB", f"under {limit:g} GB", peak_gb < limit)


def time_call(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def run_python(arguments: Sequence[object], environment: dict[str, str] | None = None) -> Cost:
    """Time a new Python process, and sample the memory of it and its children together."""
    env = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as log:
        command = [sys.executable, *map(str, arguments)]
        process = psutil.Popen(command, env=env | (environment or {}), stdout=log, stderr=subprocess.STDOUT)
        for tick in takewhile(lambda _: process.poll() is None, count()):
            if tick % 10 == 0:  # looking for children takes processor time from them
                family = _list_family(process)
            peak = max(peak, sum(map(_measure_memory, family)))
            time.sleep(0.05)
        if process.returncode not in (0, 3):  # a held release is a finished run
            log.seek(0)
            raise RuntimeError(log.read().decode())
    return Cost(time.perf_counter() - start, peak / 1e9)


def _list_family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def _measure_memory(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0


@cache
def time_empty_flow() -> float:
    """Time an empty flow. A slow run would flatter us, so take the fastest."""
    return min(_run_empty_flow() for _ in range(3))


def race_empty_flow(work: str, run: Callable[[], Cost], limit: float) -> Result:
    """Run a short command and the empty flow in turn, three times, and compare the fastest of each."""
    own, empty = zip(*((run().seconds, _run_empty_flow()) for _ in range(3)), strict=True)
    return at_most(work, min(own), "an empty flow", min(empty), limit)


def _run_empty_flow() -> float:
    """Time one on Prefect's own temporary server."""
    home = _make_home().name
    environment = {
        "DO_NOT_TRACK": "1",
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "PREFECT_HOME": home,
        "PREFECT_UI_STATIC_DIRECTORY": f"{home}/ui",
        "PREFECT_SERVER_ALLOW_EPHEMERAL_MODE": "true",
        "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
    }
    if not Path(home, "prefect.db").exists():
        run_python(["-c", EMPTY_FLOW], environment)  # makes its database
    return run_python(["-c", EMPTY_FLOW], environment).seconds


@cache
def _make_home() -> tempfile.TemporaryDirectory:
    return tempfile.TemporaryDirectory()
