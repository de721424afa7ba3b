"""What is recorded of a run and its steps: in the ledger, the log, the lineage and Prefect."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE

from rescreen.config.workspace import Workspace
from rescreen.errors import RescreenError
from rescreen.progress import keep_log, show_step
from rescreen.release.making.lineage import StepRecord, Trail
from rescreen.store import Store
from rescreen.store.cache import DiskCache
from rescreen.store.store import describe_error
from rescreen.tasks.ending import tell_error

log = logging.getLogger(__name__)
P = ParamSpec("P")
T = TypeVar("T")
RETRY_DELAYS_S = [2, 10]
_watched: ContextVar[tuple[Trail, DiskCache]] = ContextVar("watched")  # for the steps' times and reuse, not their work


@contextmanager
def record_run(workspace: Workspace, store: Store, cache: DiskCache) -> Iterator[Trail]:
    """Hold the workspace's lock, keep the run's log and lineage, and record an error."""
    trail = Trail(workspace.config.lineage.namespace)
    token = _watched.set((trail, cache))
    try:
        with store.start_run() as number, keep_log(store.private / "logs" / f"run-{number:04}.log"):
            try:
                yield trail
            except BaseException as error:
                log.error("%s: %s", *describe_error(error), exc_info=not isinstance(error, RescreenError))
                raise
            cache.prune()
    except BaseException as error:
        tell_error(workspace, trail, error)
        raise
    finally:
        _watched.reset(token)


def step(name: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Make a function a step: a Prefect task run that shows its progress and is part of the lineage."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def call(*arguments: P.args, **named: P.kwargs) -> T:
            trail, cache = _watched.get()
            trail.steps.append(record := StepRecord(name))
            computed, reused = cache.computed, cache.reused
            with show_step(name, lambda: cache.computed == computed and cache.reused > reused):
                result = run_task(name, partial(function, *arguments, **named))
            record.ended = datetime.now(UTC)
            return result

        return call

    return decorate


def run_task(name: str, work: Callable[[], T], may_pass: Callable[[Exception], bool] = lambda _: False) -> T:
    """Do some work as a Prefect task run, and again after an error that may pass."""

    def is_retried(_: object, __: object, state: Any) -> bool:
        if is_passing := may_pass(error := state.result(raise_on_failure=False)):
            log.warning("%s is tried again: %s", name, error)
        return is_passing

    retries: dict[str, Any] = {"retries": len(RETRY_DELAYS_S), "retry_delay_seconds": RETRY_DELAYS_S}
    return _call.with_options(name=name, task_run_name=name, retry_condition_fn=is_retried, **retries)(work)


@task(cache_policy=NO_CACHE, persist_result=False)  # reuse is ours, as Prefect's keys miss helpers and constants
def _call(work: Callable[[], Any]) -> Any:
    return work()  # bound to its arguments, as Prefect would walk through them
