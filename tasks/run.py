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
from rescreen.release.making.outcome import Outcome
from rescreen.store import Store
from rescreen.store.cache import DiskCache
from rescreen.store.store import describe_error
from rescreen.tasks.ending import tell_error, tell_outcome, warn_of_late_error
from rescreen.tasks.limit import limit_time

log = logging.getLogger(__name__)
P = ParamSpec("P")
T = TypeVar("T")
RETRY_DELAYS_S = [2, 10]
_watched: ContextVar[tuple[Trail, DiskCache]] = ContextVar("watched")  # for the steps' times and reuse, not their work


def record_run(workspace: Workspace, store: Store, cache: DiskCache, run_steps: Callable[[Trail], Outcome]) -> Outcome:
    """Run the steps under the workspace's lock, and record and tell how they end."""
    trail = Trail(workspace.config.lineage.namespace)
    token = _watched.set((trail, cache))
    try:
        with store.start_run() as number, _log_run(store, number), limit_time(store, workspace.config.time_limit_hours):
            try:
                outcome = run_steps(trail)
            finally:  # also after years of blocked runs
                cache.prune()
            store.record_run(outcome.status, outcome.release, outcome.findings)
    except BaseException as error:
        if not (placed := store.releases.find_just_placed()) or not trail.manifest:
            tell_error(workspace, trail, error)
            raise
        # Once a release is in place, the run has succeeded, whatever else goes wrong.
        outcome = Outcome(status=placed.state, release=placed.number, path=store.root / placed.folder)
        outcome.held_for, outcome.modes = trail.manifest.held_for, trail.manifest.modes
        outcome.findings = [*trail.manifest.findings, warn_of_late_error(error)]
    finally:
        _watched.reset(token)
    return tell_outcome(workspace, trail, outcome)


@contextmanager
def _log_run(store: Store, number: int) -> Iterator[None]:
    with keep_log(store.private / "logs" / f"run-{number:04}.log"):
        try:
            yield
        except BaseException as error:
            log.error("%s: %s", *describe_error(error), exc_info=not isinstance(error, RescreenError))
            raise


def step(name: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Make a function a step: a Prefect task run that shows its progress and is part of the lineage."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def call(*arguments: P.args, **named: P.kwargs) -> T:
            trail, cache = _watched.get()
            trail.steps.append(record := StepRecord(name))
            log.info("step %s starts", name)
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
