from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.output import Json, Verbose, say, say_json

if TYPE_CHECKING:
    from rescreen.release.making.outcome import Outcome

HELD = 3


def command(
    offline: Annotated[
        bool, typer.Option("--offline", help="Fetch nothing; use the last good snapshots of URLs.")
    ] = False,
    flow_run: Annotated[str | None, typer.Option(hidden=True, help="The run that `serve` has taken on.")] = None,
    as_json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Fetch and validate the sources, screen the networks again, and publish a release if anything changed.

    Example: rescreen update
    """
    from rescreen.flows.launch import prepare_update

    with prepare_update(Path(), flow_run) as update:
        outcome = update(offline)
    tell_outcome(outcome, as_json)
    if outcome.status == "held":
        raise typer.Exit(HELD)


def tell_outcome(outcome: "Outcome", as_json: bool) -> None:
    from rescreen.outputs.text.outcome import render_outcome

    with suppress(OSError):  # an output that is closed or full changes nothing in what was published
        say_json(outcome.as_json()) if as_json else say(render_outcome(outcome))
