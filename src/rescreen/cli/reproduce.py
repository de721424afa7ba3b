from typing import Annotated

import typer

from rescreen.cli.options import RELEASE
from rescreen.cli.output import Json, say, say_json
from rescreen.progress import show_step


def command(release: Annotated[str, typer.Argument(help=RELEASE)] = "latest", as_json: Json = False) -> None:
    """Compute a release again from its snapshots alone, without network or cache, and compare.

    Example: rescreen reproduce 2
    """
    from rescreen.cli.workspace import open_release
    from rescreen.messages import list_some
    from rescreen.questions.proof.reproduce import reproduce

    with open_release(release) as opened, show_step("reproduce"):
        result, version = reproduce(opened), opened.manifest.recipe.version
    if as_json:
        say_json(result)
    else:
        for name, state in result.files.items():
            columns = list_some(result.columns.get(name, []), most=12)
            say(f"  {state:<12}{name}" + (f", in {columns}" if columns else ""))
        say(f"Release {result.release} is {'reproduced' if result.ok else 'NOT reproduced'}.")
        if not result.same_program:
            say(f"Other code computed it (rescreen {version}). Install that version to compare like with like.")
    if not result.ok:
        raise typer.Exit(1)
