"""Running the updates that a deployment schedules, one at a time, each in a process of its own."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from importlib import import_module
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout
from httpx import HTTPError

from rescreen.config.workspace import Workspace, open_workspace
from rescreen.disk import explain_disk_faults, remove
from rescreen.errors import BusyError, RescreenError
from rescreen.flows.processes import await_end, start_python, stop
from rescreen.flows.server import Address, provide_api, read_settings
from rescreen.messages import join, msg
from rescreen.progress import is_verbose
from rescreen.store import open_store
from rescreen.store.status import HELD
from rescreen.store.tables import RunEntry
from rescreen.tasks import ENDED
from rescreen.tasks.notify import notify_of_crash, notify_of_failure

if TYPE_CHECKING:
    from prefect.client.schemas.objects import FlowRun

    from rescreen.flows.deployment import Deployment

POLL_S = 2
PATIENCE_S = 120  # for a server that does not answer
STOP_S = 40  # for an update that is told to stop
OVERTIME_S = 600  # for an update that cannot even keep its own time limit
SCHEDULER_LAG = timedelta(seconds=30)  # a time that comes sooner may pass before Prefect has planned it


@dataclass
class Service:
    """What `serve` keeps running."""

    workspace: Workspace
    deployment: "Deployment"
    url: str
    environment: dict[str, str]  # as the user set it, for the updates
    complaint: str = ""

    def run_for_ever(self) -> None:
        with notify_of_failure(self.workspace.root):
            silences = 0  # counted, as the clock also runs while a machine sleeps
            while silences < PATIENCE_S / POLL_S:
                silences += 1
                with suppress(HTTPError):
                    self._follow_configuration()
                    self._run_what_is_due()
                    silences = 0
                time.sleep(POLL_S)
            raise RescreenError("Prefect's server does not answer any more. Start 'rescreen serve' again.")

    def _follow_configuration(self) -> None:
        try:
            self.workspace = open_workspace(self.workspace.root)
            if (schedule := self.workspace.config.schedule) != self.deployment.schedule:
                self.deployment.apply(schedule)
                _log(msg("The schedule is now '{cron}' ({timezone}).", **dict(schedule)))
            self.deployment.renew()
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
        started, ended = datetime.now(UTC), self.workspace.private / ENDED
        remove(ended)
        status = None
        try:
            status = self._run_update(["--flow-run", str(run.id), *filter(flags.get, flags)])
            _log(msg("The update ended with status {status}.", status=status))
            if not ended.exists():  # any other end it has told itself
                notify_of_crash(self.workspace.root, started)
            elif status == BusyError.exit_status and self._is_busy():  # another command took the lock meanwhile
                self.deployment.add_run()
        finally:
            with suppress(HTTPError):
                self.deployment.close_run(run, is_done=status in (0, HELD), is_killed=not ended.exists())

    def _is_busy(self) -> bool:
        with suppress(RescreenError):
            return open_store(self.workspace).is_locked()
        return False

    def _run_update(self, options: list[str]) -> int:
        arguments = ["-m", "rescreen", "-C", self.workspace.root, "update", *options]
        update = start_python(*arguments, env=self.environment, stdin=subprocess.DEVNULL, stdout=2)
        try:
            await_end(update, self.workspace.config.time_limit_hours * 3600 + OVERTIME_S)
        finally:
            stop(update, STOP_S)
        return update.returncode


@contextmanager
def start_service(workspace: Workspace, ui: Address) -> Iterator[Service]:
    open_store(workspace)  # refuses a newer format before anything is written
    environment = dict(os.environ)
    with ExitStack() as stack:
        with explain_disk_faults(workspace.root):
            try:
                stack.enter_context(FileLock(workspace.private / "serve.lock", timeout=0))
            except Timeout:
                raise RescreenError("This workspace is being served already. Stop that first.") from None
            home, settings = workspace.private / "prefect", read_settings(workspace.root)
            url = stack.enter_context(provide_api(home, lambda _: import_module("prefect.states"), ui, settings))
        from rescreen.flows.deployment import Deployment

        try:
            deployment = Deployment(workspace.root, workspace.config.schedule)
            if has_missed_a_run(workspace, datetime.now(UTC)):
                deployment.add_run()
        except HTTPError:
            raise RescreenError("Prefect's server refuses the deployment. Check PREFECT_API_AUTH_STRING.") from None
        try:
            yield Service(workspace, deployment, url, environment)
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
    with suppress(OSError):  # a log on a full disk must not end the schedule
        print(f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC  {text}", file=sys.stderr, flush=True)
