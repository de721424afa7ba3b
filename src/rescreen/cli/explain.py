from typing import Annotated

import typer

from rescreen.cli.options import ReleaseName
from rescreen.cli.output import Json, say_json
from rescreen.errors import UsageError
from rescreen.progress import show_spinner


def command(
    element: Annotated[
        list[str] | None, typer.Argument(metavar="[ELEMENT]", help="An element's id, or a place as east,north.")
    ] = None,
    release: ReleaseName = "latest",
    source: Annotated[
        str | None, typer.Option(metavar="ROLE", help="Name the releases that rest on each snapshot of a role.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Follow an element's colour back to its scenarios, attributes, source rows and parameters.

    Example: rescreen explain 2646550,1222380 --release 2

    Example: rescreen explain --source residents
    """
    if bool(element) == bool(source):
        raise UsageError("Give either an element, by id or as east,north, or --source ROLE.")
    if source:
        _explain_source(source, as_json)
    else:
        _explain_element(" ".join(element or ()), release, as_json)


def _explain_element(text: str, release: str, as_json: bool) -> None:
    from rescreen.cli.text.explain import say_explanation
    from rescreen.cli.workspace import open_release
    from rescreen.questions.explain.element import explain_element
    from rescreen.screening.locate import find_element

    with open_release(release) as opened, show_spinner("explain"):
        mode, position = find_element(opened.elements, text)
        explanation = explain_element(opened, mode, position)
    if as_json:
        say_json(explanation)
    else:
        say_explanation(explanation)


def _explain_source(role: str, as_json: bool) -> None:
    from rescreen.cli.text.explain import say_snapshots
    from rescreen.config.workspace import open_workspace
    from rescreen.questions.explain.history import trace_snapshots
    from rescreen.store import open_store

    releases = open_store(open_workspace()).releases
    snapshots = trace_snapshots(releases, role)
    if as_json:
        say_json({"role": role, "snapshots": snapshots})
    else:
        say_snapshots(snapshots, {record.number: record.state for record in releases.list_all()})
