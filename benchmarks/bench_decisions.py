"""A what-if for one site, and the cheapest package for one hot spot, against an empty Prefect flow."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.bench_update import copy_workspace, hold_against_flow, run_rescreen
from benchmarks.measure import DATA, Result, race_empty_flow
from benchmarks.nation import write_nation
from rescreen.release.records.folder import Release


def measure() -> Iterator[Result]:
    if not DATA.is_dir():
        return
    with tempfile.TemporaryDirectory() as name:
        yield from measure_answers(copy_workspace("zurich-mapped", Path(name)), "Zurich", 0.3)
    with tempfile.TemporaryDirectory() as name:
        yield from measure_answers(write_nation(Path(name)), "a national release", 0.6)


def measure_answers(folder: Path, where: str, limit: float) -> Iterator[Result]:
    """Put 660 residents beside the worst yellow railway element, and seek measures round the worst of all."""
    run_rescreen("-C", folder, "update")
    rail = Release(folder / "releases/0001").read_elements("rail").sort_values("exceedance", ascending=False)
    (folder / "site.toml").write_text(
        f"[[people]]\narea = {surround(rail[rail['colour'] == 'yellow'].iloc[0], 50)}\nresidents = 660\n"
    )
    ask = partial(run_rescreen, "-C", folder, "whatif", "site.toml")
    yield race_empty_flow(f"A what-if for one site on {where}", ask, limit)
    area = ",".join(map(str, surround(rail.iloc[0], 500)))
    cost = run_rescreen("-C", folder, "measures", "--mode", "rail", "--area", area)
    yield hold_against_flow(f"The cheapest package for one hot spot on {where}", cost, 2)


def surround(element: pd.Series, metres: float) -> list[int]:
    return [round(element[axis] + sign * metres) for sign in (-1, 1) for axis in ("east", "north")]
