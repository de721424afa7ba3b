from typing import Annotated

import typer

from rescreen.cli.options import ReleaseName
from rescreen.cli.output import Json, say_json
from rescreen.errors import UsageError
from rescreen.progress import show_spinner


def command(
    element: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ELEMENT]", help="An id, east,north, kilometres as '710 km 4.2-6', a station or a place."
        ),
    ] = None,
    release: ReleaseName = "latest",
    source: Annotated[
        str | None, typer.Option(metavar="ROLE", help="Name the releases that rest on each snapshot of a role.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Say why an element or a stretch has its colour, and follow that back to source rows and parameters.

    Example: rescreen explain 2646550,1222380 --release 2

    Example: rescreen explain --source residents
    """
    from rescreen.cli.text.explain import say_explanation, say_snapshots
    from rescreen.cli.workspace import open_release
    from rescreen.config.workspace import open_workspace
    from rescreen.questions.explain.element import explain_stretch
    from rescreen.questions.explain.history import trace_snapshots
    from rescreen.store import open_store

    if bool(element) == bool(source):
        raise UsageError("Give either an element, by id or as east,north, or --source ROLE.")
    if source:
        snapshots = trace_snapshots(releases := open_store(open_workspace()).releases, source)
        states = {record.number: record.state for record in releases.list_all()}
        return say_json({"role": source, "snapshots": snapshots}) if as_json else say_snapshots(snapshots, states)
    with open_release(release) as stored, show_spinner("explain"):
        explanation = explain_stretch(stored, *stored.find_stretch(" ".join(element or ())))
    say_json(explanation) if as_json else say_explanation(explanation)
