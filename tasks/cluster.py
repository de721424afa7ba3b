"""Running the local stages in tiles on a Dask cluster."""

import logging
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd
from prefect.context import TaskRunContext
from prefect.settings import PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED, temporary_settings

from rescreen.config.section import expand_variables
from rescreen.config.workspace import Workspace
from rescreen.errors import RescreenError, UsageError
from rescreen.messages import join, msg
from rescreen.release.computing.stages import StageRunner, run_whole
from rescreen.release.computing.tiles import cut_tiles, join_tiles
from rescreen.screening.mode import Screened, Stage, Surroundings
from rescreen.store.exchange import Exchange
from rescreen.tasks.tiles import check_worker, describe_program, work_on_tile

if TYPE_CHECKING:
    from distributed import Client, Future

ANSWER_S = 10  # for the scheduler
PATIENCE_S = 60  # for a worker, when there is none
OR_ALONE = msg("To run without Dask, remove [dask] from rescreen.toml.")


class ClusterLostError(RescreenError):
    """The scheduler or a worker lost its connection during the work, and may get it back."""


@contextmanager
def provide_stage_runner(workspace: Workspace) -> Iterator[StageRunner]:
    """Yield the way to run a local stage: on the workspace's cluster, or else whole in this process."""
    options = workspace.config.dask
    if not options.scheduler:
        yield run_whole
        return
    exchange = Exchange(workspace.private, workspace.config.store)
    exchange.clear()  # what a killed run has left
    try:
        with _connect(expand_variables(options.scheduler)) as client:
            _check_workers(client, exchange)
            yield Cluster(client, exchange, options.tile_km * 1000).run_stage
    finally:
        with suppress(RescreenError):  # the first error is the one to tell, and the next run clears up
            exchange.clear()


@dataclass(frozen=True)
class Cluster:
    """A Dask cluster at work. No field takes part in a step's key, as none changes a result."""

    client: "Client" = field(compare=False)
    exchange: Exchange = field(compare=False)
    tile_m: float = field(compare=False)

    def run_stage(self, stage: Stage, mode_name: str, elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
        return surroundings.reuse(_run_in_tiles, self, stage, mode_name, elements, surroundings)


def _run_in_tiles(
    cluster: Cluster, stage: Stage, mode_name: str, elements: pd.DataFrame, surroundings: Surroundings
) -> Screened:
    client, exchange, program = cluster.client, cluster.exchange, describe_program()
    keys = map(exchange.put, cut_tiles(stage, mode_name, elements, surroundings, cluster.tile_m))
    with _travel_light():
        futures = [client.submit(work_on_tile, exchange, key, program, pure=False) for key in keys]
    return join_tiles(elements, (exchange.get(_await_tile(client, future)) for future in futures))


@contextmanager
def _travel_light() -> Iterator[None]:
    """Keep Prefect from sending the step's own arguments with each tile, and from having workers call its server."""
    step = TaskRunContext.get()
    with (
        step.model_copy(update={"parameters": {}}) if step else nullcontext(),
        temporary_settings({PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED: False}),
    ):
        yield


def _await_tile(client: "Client", future: "Future") -> str:
    """Wait for a tile while there is a worker. The scheduler gives a lost worker's tiles to the others."""
    from distributed import KilledWorker

    while True:
        try:
            return future.result(timeout=1)
        except TimeoutError:
            if future.done() and isinstance(future.exception(), TimeoutError):  # the tile's own, not the wait's
                raise ClusterLostError(
                    msg("A Dask worker got no answer in time. Check its access to the store.")
                ) from None
            _await_worker(client)
        except KilledWorker:
            raise RescreenError(
                "One tile has ended several Dask workers, most likely for lack of memory. "
                "Lower dask.tile_km in rescreen.toml, or give the workers more memory."
            ) from None


@contextmanager
def _connect(address: str) -> Iterator["Client"]:
    try:
        from distributed.client import FutureCancelledError
        from distributed.versions import VersionMismatchWarning
        from prefect_dask.client import PrefectDaskClient
    except ImportError:
        raise UsageError(join([msg("Running on Dask needs an extra. Install 'rescreen[dask]'."), OR_ALONE])) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    silent = join([msg("The Dask scheduler at {url} does not answer. Start it, and run again.", url=address), OR_ALONE])
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):  # we name what counts
            client = PrefectDaskClient(address, timeout=ANSWER_S, set_as_default=False)
    except (ValueError, TypeError):
        raise UsageError("rescreen.toml, dask.scheduler: write '{url}' like 'tcp://host:8786'.", url=address) from None
    except OSError:
        raise RescreenError(silent) from None
    with client:
        try:
            yield client
        except Exception as error:
            if isinstance(error, FutureCancelledError) or client.status != "running":
                raise ClusterLostError(silent) from None
            raise


def _await_worker(client: "Client") -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not client.nthreads():
        if time.monotonic() > deadline:
            fault = msg("The Dask scheduler has had no worker for {seconds} s. Start one.", seconds=PATIENCE_S)
            raise RescreenError(join([fault, OR_ALONE]))
        time.sleep(0.2)


def _check_workers(client: "Client", exchange: Exchange) -> None:
    """Refuse a cluster that cannot do the work before any is sent."""
    _await_worker(client)
    probe = exchange.put(os.urandom(16))
    answers = client.run(check_worker, exchange, probe, describe_program(), on_error="return")
    for worker, answer in answers.items():
        if isinstance(answer, RescreenError):
            raise RescreenError(join([worker, answer.message], ": "))
        if isinstance(answer, Exception) and not isinstance(answer, OSError):  # one that is lost does no harm
            raise RescreenError(
                "The Dask worker {worker} cannot run this program ({cause}). "
                "Install the same version of 'rescreen[dask]' there, and restart it.",
                worker=worker,
                cause=answer,
            )
