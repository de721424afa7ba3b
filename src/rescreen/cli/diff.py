from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.options import RELEASE, Html
from rescreen.cli.output import Json, say, say_json
from rescreen.progress import show_step


def command(
    before: Annotated[str, typer.Argument(metavar="A", help=RELEASE)],
    after: Annotated[str, typer.Argument(metavar="B", help=RELEASE)] = "latest",
    html: Html = None,
    tables: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="Also write the tables of old and new: to FILE.xlsx, or as CSV into a folder."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Say what changed from one release to another, and how much of it each input caused.

    Example: rescreen diff 1 2 --tables actualisation.xlsx
    """
    from rescreen.cli.workspace import open_release
    from rescreen.outputs.actualisation import render_tables, save_tables
    from rescreen.outputs.destination import check_destination
    from rescreen.outputs.text.comparison import render_comparison
    from rescreen.questions.records import list_records

    if tables:
        check_destination(tables, ".xlsx", "")
    with open_release(before) as old, open_release(after) as new, show_step("compare"):
        summary, frames = new.summarise_since(old), new.tabulate_since(old)
    if tables:
        save_tables(tables, frames)
    if html:
        from rescreen.outputs.report import render_comparison_page

        html.write_text(render_comparison_page(summary, new.manifest.language), encoding="utf-8")
    if as_json:
        return say_json(summary.model_dump() | {"tables": {name: list_records(one) for name, one in frames.items()}})
    say(render_comparison(summary))
    say(render_tables(frames))
