from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.diff import tell_comparison
from rescreen.cli.options import Html, ReleaseName
from rescreen.cli.output import Json
from rescreen.progress import show_step


def command(
    file: Annotated[Path, typer.Argument(help="A TOML file with new people and changes to stretches.")],
    release: ReleaseName = "latest",
    html: Html = None,
    as_json: Json = False,
) -> None:
    """Ask what a development or a safety measure would do to a release, which stays untouched.

    Example: rescreen whatif whatif.toml
    """
    from rescreen.cli.workspace import open_release
    from rescreen.questions.whatif.answer import ask_what_if

    with open_release(release) as stored:
        with show_step("what-if"):
            summary = ask_what_if(stored, file)
        tell_comparison(summary, stored.manifest.language, html, as_json)
