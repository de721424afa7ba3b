"""`rescreen screen`: the results of one table of elements, without a release."""

from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.options import Sources
from rescreen.cli.output import Json, reply
from rescreen.messages import msg


def _list_modes() -> tuple[str, ...]:
    from rescreen.modes import MODE_NAMES

    return MODE_NAMES


def command(
    mode: Annotated[str, typer.Argument(metavar="MODE", help="rail, road or pipeline.", autocompletion=_list_modes)],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table with one row per element.")],
    template: Annotated[
        bool, typer.Option("--template", help="Write an empty workbook to FILE instead, to fill in.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(metavar="PATH", help="The workbook to write, or a folder for it.")
    ] = None,
    source: Sources = None,
    as_json: Json = False,
) -> None:
    """Screen one table of elements, and write a workbook and plots of the curves beside it.

    Example: rescreen screen road --template to-fill-in.xlsx

    Example: rescreen screen rail releases/0002/rail.csv --output rail.xlsx
    """
    from rescreen.cli.text.screen import screen_file
    from rescreen.cli.workspace import load_local_parameters
    from rescreen.modes import get_mode
    from rescreen.questions.table.template import write_template

    if not template:
        return screen_file(get_mode(mode.lower()), file, output, source or [], as_json)
    write_template(file, get_mode(mode.lower()), load_local_parameters())
    hint = msg("Fill in one row per element, then run: rescreen screen {mode} {file}", file=file, mode=mode)
    reply(as_json, {"path": file}, msg("Wrote {path}", path=file), hint)
