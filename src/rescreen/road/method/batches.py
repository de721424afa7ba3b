"""Working on a batch of elements at a time, which bounds the memory and never changes a result."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from rescreen.road.method.inputs import Arrays

T = TypeVar("T")
BATCH = 2000  # a power of two is slower: its rows all compete for the same cache lines
THREADS = min(os.cpu_count() or 1, 4)


def split_batches(inputs: Arrays) -> Iterator[Arrays]:
    # Once a block this large has been freed, glibc keeps a batch's memory for the next.
    np.empty(30_000_000, np.uint8)
    for start in range(0, max(len(inputs["aadt"]), 1), BATCH):
        yield {name: values[start : start + BATCH] for name, values in inputs.items()}


def map_batches(function: Callable[[Arrays], T], inputs: Arrays) -> Iterator[T]:
    """Yield the result of each batch in turn, worked out in threads."""
    with ThreadPoolExecutor(THREADS) as pool:
        yield from pool.map(function, split_batches(inputs))


def join_batches(parts: Sequence[Arrays]) -> Arrays:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
