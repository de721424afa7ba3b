"""The road method on the Swiss through roads, against a plain loop over the elements."""

from collections.abc import Iterator

from benchmarks.measure import Result, faster, run_python, time_call, under_gb
from rescreen.risk.parameters import load_parameters
from rescreen.road.method.screening import screen_roads
from rescreen.threads import THREADS
from tests.support.plain_road import screen_element
from tests.support.road import draw_elements

ELEMENTS = 105_000
SAMPLE = 3_000
WORK = f"{ELEMENTS:,} road elements, people and water, with all curves, {THREADS} threads"


def measure() -> Iterator[Result]:
    elements, parameters = draw_elements(ELEMENTS), load_parameters()
    sample = elements.head(SAMPLE).to_dict("records")
    # Each side's best of three, as a single second is at the mercy of noise.
    seconds = min(time_call(lambda: screen_roads(elements, parameters)) for _ in range(3))
    loop = min(time_call(lambda: [screen_element(road) for road in sample]) for _ in range(3)) * ELEMENTS / SAMPLE
    yield faster(WORK, seconds, f"a plain loop, timed on {SAMPLE:,}", loop, 100)
    yield under_gb(WORK, run_python(["-m", "benchmarks.bench_road"]).peak_gb, 2)


if __name__ == "__main__":
    screen_roads(draw_elements(ELEMENTS), load_parameters())
