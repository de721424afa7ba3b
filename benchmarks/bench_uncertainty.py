"""`rescreen uncertainty` with 1,000 samples, against an empty Prefect flow."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench_update import copy_workspace, hold_against_flow, run_rescreen
from benchmarks.measure import DATA, Result, under_gb
from benchmarks.nation import write_nation


def measure() -> Iterator[Result]:
    if not DATA.is_dir():
        return
    with tempfile.TemporaryDirectory() as name:
        run_rescreen("-C", folder := copy_workspace("zurich-mapped", Path(name)), "update")
        yield hold_against_flow("The uncertainty of Zurich", run_rescreen("-C", folder, "uncertainty"), 3)
    with tempfile.TemporaryDirectory() as name:
        run_rescreen("-C", folder := write_nation(Path(name)), "update")
        cost = run_rescreen("-C", folder, "uncertainty", "--mode", "rail")
        yield hold_against_flow("The uncertainty of the nation's railways", cost, 20)
        yield under_gb("The uncertainty of the nation's railways", cost.peak_gb, 4)
