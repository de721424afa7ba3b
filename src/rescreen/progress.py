"""Progress of long steps, on standard error so that results stay apart."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn


@contextmanager
def show_spinner(name: str) -> Iterator[None]:
    """Show a spinner and the time on a terminal while the block runs, and leave nothing behind."""
    console = Console(stderr=True)
    columns = SpinnerColumn(), TextColumn(name, markup=False), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as progress:
        progress.add_task(name)
        yield


@contextmanager
def show_step(name: str, is_reused: Callable[[], bool] = bool) -> Iterator[None]:
    """Show a spinner while the block runs, and one line when it is done, which a log keeps too."""
    start = time.perf_counter()
    with show_spinner(name):
        yield
    line = f"  {name:<11}{time.perf_counter() - start:5.1f} s{'  reused' if is_reused() else ''}"
    Console(stderr=True, markup=False, highlight=False).print(line, style="dim")
