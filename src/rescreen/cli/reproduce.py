from typing import Annotated

import typer

from rescreen.cli.options import RELEASE
from rescreen.cli.output import Json, say, say_json
from rescreen.messages import list_some, msg
from rescreen.progress import show_step


def command(release: Annotated[str, typer.Argument(help=RELEASE)] = "latest", as_json: Json = False) -> None:
    """Compute a release again from its snapshots alone, without network or cache, and compare.

    Example: rescreen reproduce 2
    """
    from rescreen.cli.workspace import open_release
    from rescreen.questions.proof.reproduce import reproduce

    with open_release(release) as stored, show_step("reproduce"):
        result, version = reproduce(stored), stored.manifest.recipe.version
    if as_json:
        say_json(result)
    else:
        for name, state in result.files.items():
            columns = list_some(result.columns.get(name, []), most=12)
            say(f"  {state:<12}{name}" + (columns and msg(", in {columns}", columns=columns)))
        n = result.release
        say(msg("Release {n} is reproduced.", n=n) if result.ok else msg("Release {n} is NOT reproduced.", n=n))
        if not result.same_program:
            say(
                msg("Other code computed it (rescreen {v}). Install that version to compare like with like.", v=version)
            )
    if not result.ok:
        raise typer.Exit(1)
