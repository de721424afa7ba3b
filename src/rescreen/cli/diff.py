from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.options import RELEASE, Html
from rescreen.cli.output import Json, say, say_json
from rescreen.progress import show_step

if TYPE_CHECKING:
    from rescreen.release.records.comparison import ComparisonSummary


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
    from rescreen.outputs.actualisation import list_records, render_tables, save_tables
    from rescreen.outputs.destination import check_destination

    if tables:
        check_destination(tables, ".xlsx", "")
    with open_release(before) as old, open_release(after) as new, show_step("compare"):
        summary, frames = new.summarise_since(old), new.tabulate_since(old)
    if tables:
        save_tables(tables, frames)
    tell_comparison(summary, new.manifest.language, html, as_json, tables=list_records(frames))
    if not as_json:
        say(render_tables(frames))


def tell_comparison(
    summary: "ComparisonSummary", language: str, html: Path | None, as_json: bool, **more: object
) -> None:
    from rescreen.outputs.text.comparison import render_comparison

    if html:
        from rescreen.outputs.report import render_comparison_page

        html.write_text(render_comparison_page(summary, language), encoding="utf-8")
    say_json(summary.model_dump() | more) if as_json else say(render_comparison(summary))
