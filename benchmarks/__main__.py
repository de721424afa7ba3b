"""Run all benchmarks, or those named: `python -m benchmarks [NAME …]`."""

import pkgutil
import sys
from importlib import import_module

import benchmarks
from benchmarks.measure import time_empty_flow

names = [m.name.removeprefix("bench_") for m in pkgutil.iter_modules(benchmarks.__path__) if "bench_" in m.name]
print("| Work | Measured | Target | Holds |\n|---|---|---|---|")
for name in sys.argv[1:] or names:
    time_empty_flow.cache_clear()  # a machine's speed drifts, so each part has its own
    for result in import_module(f"benchmarks.bench_{name}").measure():
        print(
            f"| {result.work} | {result.measured} | {result.target} | {'yes' if result.holds else '**no**'} |",
            flush=True,
        )
