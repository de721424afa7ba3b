"""Work on several cores. NumPy, Arrow, GEOS and zlib let go of the interpreter while they compute."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

S = TypeVar("S")
T = TypeVar("T")
THREADS = min(os.cpu_count() or 1, 4)


def map_together(function: Callable[[S], T], items: Iterable[S], threads: int = THREADS) -> Iterator[T]:
    """Yield what `map` would, and raise the error that it would. Work that has not begun by then is dropped."""
    items, context = list(items), copy_context()
    if min(len(items), threads) < 2:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(threads) as pool:
        yield from pool.map(lambda item: context.copy().run(function, item), items)
