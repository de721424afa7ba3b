"""Ten nations in one update. This takes long, and needs up to 17 GB."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench_national import update
from benchmarks.measure import Result, at_most, under_gb
from benchmarks.nation import write_nation, write_nations


def measure() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        one = update(write_nation(Path(folder, "one")))
        ten = update(write_nations(Path(folder, "ten"), 10))
    work = "Ten times the elements and people"
    yield at_most(work, ten.seconds, "the national update", one.seconds, 10)
    yield under_gb(work, ten.peak_gb, 8)
