"""Whole commands on the real Zurich workspaces, against an empty Prefect flow."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.measure import DATA, Cost, Result, at_most, run_python, time_empty_flow, under_gb
from rescreen.release.records.folder import Release
from tests.support.servers import run_web
from tests.support.workspaces import replace_text

LOCATION = re.compile(r"\$\{DATA\}/([^\"]+)")
WHAT_IF = """
[[people]]
area = [2680900, 1248500, 2681100, 1248700]
residents = 2000

[[change]]
mode = "rail"
area = [2680000, 1248000, 2682000, 1249500]
set = { speed_kmh = 60 }
"""


def run_rescreen(*arguments: object) -> Cost:
    return run_python(["-m", "rescreen", *arguments], {"DATA": str(DATA), "no_proxy": "127.0.0.1"})


def hold_against_flow(work: str, cost: Cost, limit: float) -> Result:
    return at_most(work, cost.seconds, "an empty flow", time_empty_flow(), limit)


def copy_workspace(name: str, folder: Path) -> Path:
    return shutil.copytree(DATA.parent / "workspaces" / name, folder / name, copy_function=shutil.copyfile)


def measure_rail(folder: Path) -> Iterator[Result]:
    first = run_rescreen("-C", folder, "update")
    yield hold_against_flow("The Zurich rail run, in a new workspace", first, 2.5)
    yield under_gb("The Zurich rail run", first.peak_gb, 1.5)
    with run_web() as web:
        config = folder / "rescreen.toml"
        text = config.read_text()
        config.write_text(LOCATION.sub(lambda path: web.add(f"/{path[1]}", (DATA / path[1]).read_bytes()), text))
        run_rescreen("-C", folder, "update")
        web.requests.clear()
        again = run_rescreen("-C", folder, "update")
        assert [request.status for request in web.requests] == [304] * 3
    yield hold_against_flow("A run in which every source answers 304", again, 1.5)


def change_five_roles(folder: Path) -> None:
    """The earlier counts and stations are real. The three other changes are synthetic."""
    config = folder / "rescreen.toml"
    replace_text(config, "2025/Annual_results_ Measuring_station_adtwithclasses2025", "2022/average_volumen2022")
    replace_text(config, "2025-01/", "2020-04/")
    for name, separator, change in [
        ("population/zh-2023/BEVOELKERUNG_HA_P.csv", ",", lambda table: table.replace({"PERS_N": {5: 9}})),
        ("sbb/2020-11/zugzahlen.csv", ";", lambda table: table.eval("Anzahl_Zuege = Anzahl_Zuege * 1.05")),
        ("accidents/RoadTrafficAccidentLocations_cleaned.csv", ",", lambda table: table[table.index % 9 > 0]),
    ]:
        change(pd.read_csv(DATA / name, sep=separator)).to_csv(folder / Path(name).name, sep=separator, index=False)
        replace_text(config, f"${{DATA}}/{name}", Path(name).name)


def measure_questions(folder: Path) -> Iterator[Result]:
    run_rescreen("-C", folder, "update")
    (folder / "whatif.toml").write_text(WHAT_IF)
    yield hold_against_flow("A what-if on Zurich", run_rescreen("-C", folder, "whatif", "whatif.toml"), 0.5)
    change_five_roles(folder)
    run_rescreen("-C", folder, "update")
    assert len(Release(folder / "releases/0002").read_comparison().causes) == 5
    backwards = run_rescreen("-C", folder, "diff", 2, 1)  # forwards, the stored comparison would be shown
    yield hold_against_flow("A comparison with five changed roles on Zurich", backwards, 1)
    document = run_rescreen("-C", folder, "document", "actualisation", "--to", "2", "--output", folder / "a.docx")
    yield hold_against_flow("The actualisation of Zurich, in Word", document, 6)


def measure() -> Iterator[Result]:
    yield hold_against_flow("`rescreen --help`", run_rescreen("--help"), 0.1)
    if DATA.is_dir():
        with tempfile.TemporaryDirectory() as folder:
            yield from measure_rail(copy_workspace("zurich-rail", Path(folder)))
            yield from measure_questions(copy_workspace("zurich", Path(folder)))
