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
    as_json: Json = False,
) -> None:
    """Say what changed from one release to another, and how much of it each input caused.

    Example: rescreen diff 1 2
    """
    from rescreen.cli.workspace import open_release
    from rescreen.release.comparing.compare import compare

    with open_release(before) as old, open_release(after) as new:
        if (new.manifest.previous, new.manifest.previous_key) == (old.manifest.number, old.manifest.key):
            summary = new.release.read_comparison()  # as the program of its day computed it
        else:
            with show_step("compare"):
                summary = compare(old.screening, new.screening).summary
        tell_comparison(summary, new.manifest.language, html, as_json)


def tell_comparison(summary: "ComparisonSummary", language: str, html: Path | None, as_json: bool) -> None:
    from rescreen.outputs.text.comparison import render_comparison

    if html:
        from rescreen.outputs.report import render_comparison_page

        html.write_text(render_comparison_page(summary, language), encoding="utf-8")
    say_json(summary) if as_json else say(render_comparison(summary))
