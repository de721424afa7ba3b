"""Ten Swiss rail networks in one update, from which docs/scale.md sizes a European run. It has no target."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench_national import update
from benchmarks.measure import Result, time_empty_flow
from benchmarks.nation import write_nations
from rescreen.api import read_results

ROLES = ("rail_traffic", "rail_tracks", "stations", "residents")


def measure() -> Iterator[Result]:
    empty = time_empty_flow()
    with tempfile.TemporaryDirectory() as name:
        folder = write_nations(Path(name), 10, ROLES)
        cost = update(folder)
        work = f"Ten rail networks, {len(read_results(folder / 'releases/0001', 'rail')):,} elements"
        figures = {
            "time": f"{cost.seconds / empty:.2f} × an empty flow ({cost.seconds:.2f} s / {empty:.2f} s)",
            "memory": f"{cost.peak_gb:.2f} GB",
            "release": f"{_sum_gb(folder / 'releases'):.2f} GB",
            "cache": f"{_sum_gb(folder / '.rescreen/cache'):.2f} GB",
        }
    yield from (Result(f"{work}: {what}", figure, "none", True) for what, figure in figures.items())


def _sum_gb(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file()) / 1e9
