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
from rescreen.release.computing.stages import Stage, StageRunner, run_whole
from rescreen.release.computing.tiles import cut_tiles, join_tiles
from rescreen.screening.mode import Screened, Surroundings
from rescreen.store.exchange import Exchange
from rescreen.tasks.tiles import check_worker, describe_program, work_on_tile

if TYPE_CHECKING:
    from distributed import Client, Future

ANSWER_S = 10  # for the scheduler
PATIENCE_S = 60  # for a worker, when there is none
OR_ALONE = "To run without Dask, remove [dask] from rescreen.toml."


@contextmanager
def provide_stage_runner(workspace: Workspace) -> Iterator[StageRunner]:
    """Yield the way to run a local stage: on the workspace's cluster, or else whole in this process."""
    options = workspace.config.dask
    if not options.scheduler:
        yield run_whole
        return
    exchange = Exchange(workspace.private, workspace.config.store)
    exchange.open()
    try:
        with _connect(expand_variables(options.scheduler)) as client:
            _check_workers(client, exchange)
            yield Cluster(client, exchange, options.tile_km * 1000).spread
    finally:
        with suppress(RescreenError):  # the first error is the one to tell, and the next run clears up
            exchange.clear()


@dataclass(frozen=True)
class Cluster:
    """No field takes part in a step's key, as none changes a result."""

    client: "Client" = field(compare=False)
    exchange: Exchange = field(compare=False)
    tile_m: float = field(compare=False)

    def spread(self, stage: Stage, mode_name: str, elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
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
    """Prefect would send the step's own arguments along with each tile, and have workers call its server."""
    step = TaskRunContext.get()
    with (
        step.model_copy(update={"parameters": {}}) if step else nullcontext(),
        temporary_settings({PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED: False}),
    ):
        yield


def _await_tile(client: "Client", future: "Future") -> str:
    """The scheduler gives a lost worker's tiles to the others. With none left, it would wait for ever."""
    from distributed import KilledWorker

    while True:
        try:
            return future.result(timeout=1)
        except TimeoutError:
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
        raise UsageError(f"Running on Dask needs an extra. Install 'rescreen[dask]'. {OR_ALONE}") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    silent = f"The Dask scheduler at {address} does not answer. Start it, and run again. {OR_ALONE}"
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):  # we name what counts
            client = PrefectDaskClient(address, timeout=ANSWER_S, set_as_default=False)
    except (ValueError, TypeError):
        raise UsageError(f"rescreen.toml, dask.scheduler: write '{address}' like 'tcp://host:8786'.") from None
    except OSError:
        raise RescreenError(silent) from None
    with client:
        try:
            yield client
        except Exception as error:
            if isinstance(error, FutureCancelledError) or client.status != "running":
                raise RescreenError(silent) from None
            raise


def _await_worker(client: "Client") -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not client.nthreads():
        if time.monotonic() > deadline:
            raise RescreenError(f"The Dask scheduler has had no worker for {PATIENCE_S} s. Start one. {OR_ALONE}")
        time.sleep(0.2)


def _check_workers(client: "Client", exchange: Exchange) -> None:
    """Refuse a cluster that cannot do the work before any is sent."""
    _await_worker(client)
    probe = exchange.put(os.urandom(16))
    answers = client.run(check_worker, exchange, probe, describe_program(), on_error="return")
    for worker, answer in answers.items():
        if isinstance(answer, RescreenError):
            raise RescreenError(f"{worker}: {answer}")
        if isinstance(answer, Exception) and not isinstance(answer, OSError):  # one that is lost does no harm
            raise RescreenError(
                f"The Dask worker {worker} cannot run this program ({answer}). "
                "Install the same version of 'rescreen[dask]' there, and restart it."
            )
