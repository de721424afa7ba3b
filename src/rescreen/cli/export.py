"""`rescreen export`: a release in the form that somebody else asks for."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.options import ReleaseName
from rescreen.cli.output import Json, reply
from rescreen.messages import join, msg
from rescreen.progress import show_spinner

app = typer.Typer(no_args_is_help=True, rich_markup_mode="markdown")


@app.callback()
def describe() -> None:
    """Write a release for the federal risk register.

    Example: rescreen export erkas --mode road --output roads.xtf
    """


@app.command()
def erkas(
    mode: Annotated[str, typer.Option(help="rail, road or pipeline.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="An .xtf file, or for roads .xlsx.")],
    release: ReleaseName = "latest",
    indicative: Annotated[bool, typer.Option("--indicative", help="Write indicative results, and say so.")] = False,
    models: Annotated[Path | None, typer.Option(metavar="DIR", help="Validate against the models in DIR.")] = None,
    as_json: Json = False,
) -> None:
    """Write one mode as an INTERLIS transfer file for ERKAS. The owner and the decisions come from rescreen.toml.

    Example: rescreen export erkas --mode road --output roads.xtf
    """
    from rescreen.cli.workspace import open_release
    from rescreen.config.section import expand_variables
    from rescreen.config.workspace import open_workspace
    from rescreen.outputs.erkas.export import export_erkas

    stated = open_workspace().config.erkas
    models = models or (Path(expand_variables(stated.models)) if stated.models else None)
    with open_release(release) as stored, show_spinner("export"):
        made = export_erkas(stored.screening, mode, output.resolve(), stated, indicative, models)
    lines = [msg("{count:,} elements are written to {path}", count=made.elements, path=made.path)]
    for reason, count in Counter(one.reason for one in made.left_out).items():
        first = next(one.element_id for one in made.left_out if one.reason == reason)
        lines.append(
            msg(
                "{count:,} are left out, such as {id}: {reason}. --json lists all.",
                count=count,
                id=first,
                reason=reason,
            )
        )
    unchecked = msg("It was not validated. To have that done, name the folder of the INTERLIS models with --models.")
    verdict = msg("The federal validator accepts it.") if made.validated else unchecked
    reply(as_json, made, *lines, join(made.notes, "\n"), verdict)
