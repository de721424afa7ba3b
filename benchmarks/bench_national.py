"""Whole updates of a nation with all three modes and every output."""

import json
import tempfile
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import Cost, Result, at_most, race_empty_flow, run_python, time_empty_flow, under_gb
from benchmarks.nation import renew_counts, write_nation

LARGEST = ("results.gpkg", "rail.csv", "road.csv", "pipeline.csv")


def measure() -> Iterator[Result]:
    for people, cell_size_m in {"hectares": 100, "buildings": 0}.items():
        with tempfile.TemporaryDirectory() as name:
            folder = write_nation(Path(name), cell_size_m)
            time_empty_flow.cache_clear()
            empty = time_empty_flow()
            first, work = update(folder), f"The first national update, from {people}"
            yield at_most(work, first.seconds, "an empty flow", empty, 5)
            yield under_gb(work, first.peak_gb, 3)
            for what, left_out in {"disk": (), "disk with leave_out": LARGEST}.items():
                yield under_gb(
                    f"A national release, from {people}", _weigh_gb(folder / "releases", left_out), 0.4, what
                )
            explain = partial(run_python, ["-m", "rescreen", "-C", folder, "explain", _find_worst(folder)])
            yield race_empty_flow(f"explain on it, from {people}", explain, 0.3)
            yield race_empty_flow(f"A national update with nothing new, from {people}", partial(update, folder), 0.8)
            renew_counts(folder)
            work = f"A national update after new road counts, from {people}"
            yield at_most(work, update(folder).seconds, "the first", first.seconds, 0.5)


def update(folder: Path) -> Cost:
    return run_python(["-m", "rescreen", "-C", folder, "update"])


def _weigh_gb(folder: Path, left_out: Collection[str]) -> float:
    return sum(file.stat().st_size for file in folder.rglob("*.*") if file.name not in left_out) / 1e9


def _find_worst(folder: Path) -> str:
    return json.loads((folder / "releases/0001/release.json").read_bytes())["modes"]["road"]["worst"][0]["element_id"]
