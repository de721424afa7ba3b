import os
import sys
from contextlib import suppress
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.output import Json, Verbose, say, say_json
from rescreen.messages import msg

if TYPE_CHECKING:
    from rescreen.flows.serve import Service

OPEN = msg("warning: Whoever can reach this address can start and pause updates. See PREFECT_SERVER_API_AUTH_STRING.")


def command(
    host: Annotated[str, typer.Option(help="The address of Prefect's UI.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="Its port; 0 takes any free one.")] = 4200,
    as_json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Update on the schedule in rescreen.toml, with Prefect's UI, until Ctrl-C or SIGTERM.

    It starts its own Prefect server, unless PREFECT_API_URL names one.

    Example: rescreen serve --port 4200
    """
    from rescreen.flows.launch import InterruptionError, catch_interruptions

    with suppress(InterruptionError), catch_interruptions():
        from rescreen.config.workspace import open_workspace
        from rescreen.flows.serve import start_service

        is_named_or_guarded = {"PREFECT_API_URL", "PREFECT_SERVER_API_AUTH_STRING"} & set(os.environ)
        if host not in ("127.0.0.1", "::1", "localhost") and not is_named_or_guarded:
            say(OPEN, style="yellow", stderr=True)
        with start_service(open_workspace(), (host, port)) as service:
            _announce(service, as_json)
            service.run_for_ever()
    say(msg("Stopped."), stderr=True)


def _announce(service: "Service", as_json: bool) -> None:
    from rescreen.config.secrets import mask_url

    schedule, ui = service.deployment.schedule, mask_url(service.url).rstrip("/").removesuffix("/api")
    due = schedule.find_next(datetime.now(UTC))
    if as_json:
        say_json({"status": "serving", "ui": ui, "deployment": service.deployment.name, **dict(schedule), "due": due})
    else:
        say(msg("Updating on '{cron}' ({timezone}), next on {due}.", **dict(schedule), due=f"{due:%Y-%m-%d %H:%M}"))
        say(msg("Prefect's UI: {url}\nStop with Ctrl-C.", url=ui))
    sys.stdout.flush()
