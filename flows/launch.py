"""Running the update from the command line. Prefect is imported only once its server is chosen."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import UUID

from rescreen.errors import RescreenError
from rescreen.messages import msg
from rescreen.progress import show_step

if TYPE_CHECKING:
    from rescreen.release.making.outcome import Outcome

PRELOAD = ("rescreen.flows.update", "rescreen.expectations.run")  # on the second core, while the server starts


class InterruptionError(RescreenError):
    def __init__(self) -> None:
        super().__init__(msg("The update was interrupted. No release was harmed; the next run starts afresh."))


@contextmanager
def prepare_update(folder: Path, flow_run: str | None = None) -> Iterator[Callable[[bool], "Outcome"]]:
    """Yield a function that runs the flow, with a Prefect server at hand."""
    with catch_interruptions(), ExitStack() as stack:
        from rescreen.config.workspace import open_workspace
        from rescreen.disk import explain_disk_faults
        from rescreen.flows.server import provide_api
        from rescreen.store import open_store
        from rescreen.tasks.notify import notify_of_failure

        with notify_of_failure(folder), explain_disk_faults(folder.resolve()), show_step("start"):
            workspace = open_workspace(folder)
            open_store(workspace)  # refuses a newer format before Prefect writes anything
            stack.enter_context(provide_api(workspace.private / "prefect", PRELOAD))
            import rescreen.flows.update  # noqa: F401 (its loading counts towards the start)
        yield partial(_run_flow, workspace.root, flow_run)


def _run_flow(root: Path, flow_run: str | None, offline: bool) -> "Outcome":
    from httpx import HTTPError
    from prefect.flow_engine import load_flow_run, run_flow

    from rescreen.flows.update import update
    from rescreen.tasks.notify import notify_of_failure

    try:
        run = load_flow_run(UUID(flow_run)) if flow_run else None
        outcome: Any = run_flow(update, run, {"folder": str(root), "offline": offline})
    except HTTPError:
        with notify_of_failure(root):
            raise RescreenError(
                "Prefect's server failed or was lost. Check that the disk has room, and run again."
            ) from None
    return outcome


@contextmanager
def catch_interruptions() -> Iterator[None]:
    """Take SIGTERM as Ctrl-C. Either unwinds the block, and ends it with an InterruptionError."""
    caught = []

    def interrupt(number: int, _: object) -> None:
        caught.append(number)
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    handlers = {one: signal.signal(one, interrupt) for one in (signal.SIGINT, signal.SIGTERM) if is_main}
    try:
        yield
    except BaseException:
        if caught:  # libraries wrap it in errors of their own
            raise InterruptionError from None
        raise
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
