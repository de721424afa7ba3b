"""Progress of long steps and the log, on standard error so that results stay apart."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

log = logging.getLogger("rescreen")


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
def show_bar(name: str, total: int) -> Iterator[Callable[[], None]]:
    """Show a bar on a terminal while the block runs. It moves on by one with each call of what is yielded."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal) as progress:
        yield partial(progress.advance, progress.add_task(name, total=total))


@contextmanager
def show_step(name: str, is_reused: Callable[[], bool] = bool) -> Iterator[None]:
    """Show a spinner while the block runs, and one line when it is done, which a log keeps too."""
    start = time.perf_counter()
    with show_spinner(name):
        yield
    line = f"  {name:<11}{time.perf_counter() - start:5.1f} s{'  reused' if is_reused() else ''}"
    log.info("step %s", " ".join(line.split()))
    Console(stderr=True, markup=False, highlight=False).print(line, style="dim")


class _Log(logging.Handler):
    """Writes each record to a file, or to standard error. A log that cannot be written fails no run."""

    def __init__(self, file: Path | None) -> None:
        super().__init__()
        self.file, self.formatter = file, logging.Formatter("%(asctime)s %(levelname)s %(message)s")

    def emit(self, record: logging.LogRecord) -> None:
        with (
            suppress(OSError),
            self.file.open("a", 1, "utf-8", "replace") if self.file else nullcontext(sys.stderr) as out,
        ):
            print(self.format(record), file=out)


@contextmanager
def keep_log(file: Path | None = None) -> Iterator[None]:
    """Write the program's log while the block runs: to a file, or else to standard error."""
    if file:
        file.parent.mkdir(exist_ok=True)
    log.setLevel(logging.INFO)
    was_propagating, log.propagate = log.propagate, False  # Prefect would print it too
    log.addHandler(handler := _Log(file))
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.INFO if log.handlers else logging.NOTSET)
        log.propagate = was_propagating


def is_verbose() -> bool:
    return any(isinstance(one, _Log) and not one.file for one in log.handlers)
