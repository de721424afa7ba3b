"""A workspace's deployment on a Prefect server, and the runs that are due there."""

import re
import socket
from datetime import UTC, datetime
from pathlib import Path

from prefect import get_client
from prefect.client.schemas.actions import DeploymentScheduleCreate
from prefect.client.schemas.objects import FlowRun, State
from prefect.states import Completed, Crashed, Failed

from rescreen.config.schedule import Schedule
from rescreen.digest import digest
from rescreen.errors import UsageError
from rescreen.flows.schedules import translate_schedule
from rescreen.messages import msg

FLOW = "rescreen-update"
PARAMETERS = {"type": "object", "properties": {"offline": {"type": "boolean", "title": "offline"}}}


class Deployment:
    """The update as Prefect schedules it."""

    def __init__(self, root: Path, schedule: Schedule) -> None:
        self._client = get_client(sync_client=True)
        # Several workspaces may share a server.
        self.name = f"{re.sub(r'[^a-z0-9]+', '-', root.name.lower())}-{digest(socket.gethostname(), str(root))[:6]}"
        self.apply(schedule)

    def apply(self, schedule: Schedule) -> None:
        try:
            times, renewal = translate_schedule(schedule, datetime.now(UTC))
        except ValueError:
            raise UsageError("rescreen.toml, schedule: Prefect takes no such cron line or time zone.") from None
        self.id = self._client.create_deployment(
            flow_id=self._client.create_flow_from_name(FLOW),
            name=self.name,
            description=msg("Run by `rescreen serve`. The schedule comes from rescreen.toml.")[:],
            schedules=[DeploymentScheduleCreate(schedule=times, active=True)],
            parameters={"offline": False},
            parameter_openapi_schema=PARAMETERS,
            paused=False,
        )
        self.schedule, self._renewal = schedule, renewal

    def renew(self) -> None:
        """Extend a schedule that Prefect has as a list of dates."""
        if self._renewal and self._renewal < datetime.now(UTC):
            self.apply(self.schedule)

    def pause(self) -> None:
        self._client.pause_deployment(self.id)

    def add_run(self) -> None:
        self._client.create_flow_run_from_deployment(self.id)

    def take_due_run(self) -> FlowRun | None:
        """Return the newest run that is due. It does the work of the older ones, which are deleted."""
        while len(due := self._client.get_scheduled_flow_runs_for_deployments([self.id], datetime.now(UTC))) > 1:
            for run in due[:-1]:
                self._client.delete_flow_run(run.id)
        return self._client.read_flow_run(due[0].id) if due else None

    def close_run(self, run: FlowRun, is_done: bool, is_killed: bool) -> None:
        """End a run whose process could not, as it was killed, lost the server, or never got as far as the flow."""
        state = self._client.read_flow_run(run.id).state
        if not (state and state.is_final()):
            end: State = (Crashed if is_killed else Completed if is_done else Failed)(
                message=msg("See the output of 'rescreen serve'.")[:]
            )
            self._client.set_flow_run_state(run.id, end, force=True)
