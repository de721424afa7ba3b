"""Routing the whole real railway network, and assigning a synthetic delivery of dangerous goods to it."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import DATA, Result, at_most, run_python, time_empty_flow, under_gb
from rescreen.config.reading import ReadOptions
from rescreen.expectations import validate_delivery, validate_network
from rescreen.rail.mode import MODE
from rescreen.rail.track import lay_track
from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from rescreen.sources.read import read_source
from tests.support.rail import make_synthetic_goods

NUMBERS_PER_LINE = 42  # makes just over 100,000 rows
NETWORK = {"rail_traffic": DATA / "sbb/2020-11/zugzahlen.csv", "rail_tracks": DATA / "rail-geometry/edges.geojson"}


def measure() -> Iterator[Result]:
    goods = make_synthetic_goods(lay_track(read_inputs(NETWORK)).sections, NUMBERS_PER_LINE)
    with tempfile.TemporaryDirectory() as folder:
        goods.to_csv(Path(folder, "goods.csv"), index=False)
        cost = run_python(["-m", "benchmarks.bench_rail", Path(folder, "goods.csv")])
    work = f"Read, route, assign and check the real network with {len(goods):,} synthetic rows of tonnage"
    yield at_most(work, cost.seconds, "an empty flow", time_empty_flow(), 2)
    yield under_gb(work, cost.peak_gb, 2)


def read_inputs(files: dict[str, Path]) -> Inputs:
    deliveries = {
        role: read_source(role, {path.name: path}, ReadOptions(), "EPSG:2056") for role, path in files.items()
    }
    return Inputs(deliveries, load_parameters())


def assign(goods: Path) -> None:
    inputs = read_inputs(NETWORK | {"rail_goods": goods})
    network = MODE.build_network(inputs)
    findings = [*validate_delivery(inputs.deliveries["rail_goods"]), *validate_network("rail", network)]
    if findings or network.elements["dangerous_tonnes"].isna().any():
        raise SystemExit(f"The clean delivery is not fully assigned: {findings[:3]}")


if __name__ == "__main__":
    assign(Path(sys.argv[1]))
