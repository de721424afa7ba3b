"""Running the updates that a deployment schedules, one at a time, each in a process of its own."""

import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout
from httpx import HTTPError

from rescreen.config.workspace import Workspace, open_workspace
from rescreen.disk import explain_disk_faults
from rescreen.errors import RescreenError
from rescreen.flows.server import Address, provide_api
from rescreen.messages import join, msg
from rescreen.progress import is_verbose
from rescreen.store import open_store
from rescreen.store.tables import RunEntry
from rescreen.tasks.notify import CRASHED, notify, notify_of_failure, show_warnings

if TYPE_CHECKING:
    from prefect.client.schemas.objects import FlowRun

    from rescreen.flows.deployment import Deployment

POLL_S = 2
PATIENCE_S = 120  # for a server that does not answer
STOP_S = 40  # for an update that is told to stop
SCHEDULER_LAG = timedelta(seconds=30)  # a time that comes sooner may pass before Prefect has planned it


@dataclass
class Service:
    """What `serve` keeps running."""

    workspace: Workspace
    deployment: "Deployment"
    url: str
    complaint: str = ""

    def run_for_ever(self) -> None:
        with notify_of_failure(self.workspace.root):
            last_heard = time.monotonic()
            while time.monotonic() < last_heard + PATIENCE_S:
                with suppress(HTTPError):
                    self._follow_configuration()
                    self._run_what_is_due()
                    last_heard = time.monotonic()
                time.sleep(POLL_S)
            raise RescreenError("Prefect's server does not answer any more. Start 'rescreen serve' again.")

    def _follow_configuration(self) -> None:
        try:
            self.workspace = open_workspace(self.workspace.root)
            if (schedule := self.workspace.config.schedule) != self.deployment.schedule:
                self.deployment.apply(schedule)
                _log(msg("The schedule is now '{cron}' ({timezone}).", **dict(schedule)))
            self.complaint = ""
        except (RescreenError, OSError) as error:
            if str(error) != self.complaint:
                _log(join([msg("The schedule stays as it was."), error]))
            self.complaint = str(error)

    def _run_what_is_due(self) -> None:
        from prefect.exceptions import ObjectNotFound

        with suppress(ObjectNotFound):  # deleted in the UI
            if (run := self.deployment.take_due_run()) and not self._is_busy():
                self._carry_out(run)

    def _carry_out(self, run: "FlowRun") -> None:
        _log(msg("An update starts."))
        flags = {"--offline": run.parameters.get("offline") is True, "--verbose": is_verbose()}
        is_killed = True
        try:
            status = self._run_update(["--flow-run", str(run.id), *filter(flags.get, flags)])
            _log(msg("The update ended with status {status}.", status=status))
            if is_killed := status < 0:  # any other end it has told itself
                show_warnings(notify(self.workspace.root, "failed", CRASHED))
        finally:
            with suppress(HTTPError):
                self.deployment.close_run(run, is_killed)

    def _is_busy(self) -> bool:
        with suppress(RescreenError):
            return open_store(self.workspace).is_locked()
        return False

    def _run_update(self, options: list[str]) -> int:
        command = [sys.executable, "-P", "-m", "rescreen", "-C", str(self.workspace.root), "update", *options]
        update = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=2, start_new_session=True)
        try:
            return update.wait()
        finally:
            update.send_signal(signal.SIGTERM)
            with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                update.wait(STOP_S)
            update.kill()
            update.wait()


@contextmanager
def start_service(workspace: Workspace, ui: Address) -> Iterator[Service]:
    open_store(workspace)  # refuses a newer format before anything is written
    with ExitStack() as stack:
        with explain_disk_faults(workspace.root):
            try:
                stack.enter_context(FileLock(workspace.private / "serve.lock", timeout=0))
            except Timeout:
                raise RescreenError("This workspace is being served already. Stop that first.") from None
            url = stack.enter_context(provide_api(workspace.private / "prefect", ["prefect.states"], ui))
        from rescreen.flows.deployment import Deployment

        try:
            deployment = Deployment(workspace.root, workspace.config.schedule)
            if has_missed_a_run(workspace, datetime.now(UTC)):
                deployment.add_run()
        except HTTPError:
            raise RescreenError("Prefect's server refuses the deployment. Check PREFECT_API_AUTH_STRING.") from None
        try:
            yield Service(workspace, deployment, url)
        finally:
            with suppress(Exception):  # so that a server that goes on piles up no runs
                deployment.pause()


def has_missed_a_run(workspace: Workspace, now: datetime) -> bool:
    """Ask the ledger, which knows even if Prefect's database is new."""
    last = open_store(workspace).ledger.find_last(RunEntry)
    if not last or last.status in ("started", "interrupted"):
        return True
    return workspace.config.schedule.find_next(last.moment) < now + SCHEDULER_LAG


def _log(text: str) -> None:
    print(f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC  {text}", file=sys.stderr, flush=True)
