"""Running the update from the command line. Prefect is imported only once its server is chosen."""

import gc
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING
from uuid import UUID

from rescreen import FORMAT_VERSION
from rescreen.disk import Folder, explain_disk_faults
from rescreen.errors import RescreenError
from rescreen.flows.processes import STOP_HEARD
from rescreen.flows.server import provide_api, read_settings
from rescreen.messages import msg
from rescreen.progress import show_step
from rescreen.tasks import ENDED

if TYPE_CHECKING:
    from rescreen.config.workspace import Workspace
    from rescreen.release.making.outcome import Outcome
    from rescreen.store import Store

_END: ContextVar["Future[Outcome]"] = ContextVar("end")


class InterruptionError(RescreenError):
    def __init__(self) -> None:
        super().__init__(msg("The update was interrupted. No release was harmed; the next run starts afresh."))


@contextmanager
def prepare_update(folder: Path, flow_run: str | None = None) -> Iterator[Callable[[bool], "Outcome"]]:
    """Yield a function that runs the flow, with a Prefect server at hand."""
    root, stack = folder.resolve(), ExitStack()
    with catch_interruptions():
        try:
            with _notify_of_failure(root), explain_disk_faults(root), show_step("start"), _pause_collections():
                found = Folder(root / ".rescreen").read("format") or b"%d" % FORMAT_VERSION
                if not (root / "rescreen.toml").is_file() or found.strip() != b"%d" % FORMAT_VERSION:
                    _open_store(root)  # refuses before Prefect writes anything
                home = root / ".rescreen" / "prefect"
                stack.enter_context(provide_api(home, partial(_load_program, root), settings=read_settings(root)))
            yield partial(_run_flow, root, flow_run)
        finally:
            with suppress(OSError):
                if flow_run:
                    (root / ".rescreen" / ENDED).touch()
            with suppress(Exception, KeyboardInterrupt):  # the server's end has no say in the update's
                stack.close()


def _open_store(root: Path) -> tuple["Workspace", "Store"]:
    from rescreen.config.workspace import open_workspace
    from rescreen.store import open_store

    return (workspace := open_workspace(root)), open_store(workspace)


def _load_program(root: Path, is_server_up: Callable[[], bool]) -> None:
    """Use the time of the server's start to check the workspace, and to load what the update will need."""
    workspace, store = _open_store(root)
    import_module("rescreen.flows.update")
    from rescreen.flows.warm_up import warm_up

    warm_up(workspace, not store.ledger.database.read_revision(), is_server_up)


@contextmanager
def _pause_collections() -> Iterator[None]:
    """Collect no garbage, which takes an eighth of the time of loading libraries."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@contextmanager
def _notify_of_failure(root: Path) -> Iterator[None]:
    """Load the notifier only if it is needed, so that the server starts first."""
    try:
        yield
    except Exception:
        from rescreen.tasks.notify import notify_of_failure

        with notify_of_failure(root):
            raise


def _run_flow(root: Path, flow_run: str | None, offline: bool) -> "Outcome":
    """Run the update as a flow. Once it has ended, and has told so, a failure of Prefect changes nothing."""
    from httpx import HTTPError
    from prefect import flow
    from prefect.flow_engine import load_flow_run, run_flow

    from rescreen.flows.update import update

    end: Future[Outcome] = Future()
    _END.set(end)
    keep_end = flow(name=update.name, description=update.description, persist_result=False)(_keep_end)
    try:
        run = load_flow_run(UUID(flow_run)) if flow_run else None
        run_flow(keep_end, run, {"folder": str(root), "offline": offline})
    except BaseException as error:
        if not end.done():
            with _notify_of_failure(root):
                if isinstance(error, HTTPError):
                    raise RescreenError(
                        "Prefect's server failed or was lost. Check that the disk has room, and run again."
                    ) from None
                raise
    if not end.done() or not isinstance(end.exception(), Exception | None):  # cancelled in the UI, or by a signal
        raise InterruptionError
    return end.result()


def _keep_end(folder: str, offline: bool) -> None:
    """Run the update, and note how it ends. Prefect sends this function to Dask's workers, so it holds nothing."""
    from rescreen.flows.update import update

    try:
        _END.get().set_result(update.fn(folder, offline))
    except BaseException as error:
        _END.get().set_exception(error)
        raise


@contextmanager
def catch_interruptions() -> Iterator[None]:
    """Take SIGTERM as Ctrl-C. Either unwinds the block, and ends it with an InterruptionError."""
    caught = []

    def interrupt(number: int, _: object) -> None:
        caught.append(number)
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    handlers = {one: signal.signal(one, interrupt) for one in {signal.SIGINT, signal.SIGTERM, STOP_HEARD} if is_main}
    try:
        yield
    except BaseException:
        if caught:  # libraries wrap it in errors of their own
            raise InterruptionError from None
        raise
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
