from pathlib import Path
from typing import Annotated, Literal

import typer

from rescreen.cli.options import RELEASE, Area, ElementIds, Place, ReleaseName, split_ids
from rescreen.cli.output import Json, reply
from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.progress import show_step

app = typer.Typer(
    no_args_is_help=True,
    help="Write a Word document to sign.\n\nExample: rescreen document actualisation --output actualisation.docx",
)

Output = Annotated[Path, typer.Option(metavar="FILE", help="The Word file to write.")]
Language = Annotated[Literal["de", "fr", "en"] | None, typer.Option(help="By default, the release's own.")]


@app.command()
def actualisation(
    output: Output,
    before: Annotated[
        str | None,
        typer.Option("--from", metavar="R", help=f"{RELEASE} By default the baseline, or else the one before."),
    ] = None,
    after: Annotated[str, typer.Option("--to", metavar="R", help=RELEASE)] = "latest",
    language: Language = None,
    as_json: Json = False,
) -> None:
    """Document what changed from one release to another, attribute by attribute.

    Example: rescreen document actualisation --from 1 --to 2 --output actualisation.docx
    """
    from rescreen.cli.workspace import open_release
    from rescreen.outputs.destination import check_destination
    from rescreen.outputs.documents.actualisation import compose_actualisation

    check_destination(output, ".docx")
    with open_release(after) as new:
        manifest = new.manifest
        usual = manifest.previous if manifest.recipe.baseline in (None, manifest.number) else manifest.recipe.baseline
        if not (before or (usual and new.releases)):
            raise UsageError(
                "Release {number} has no earlier one at hand. Name one with --from.", number=manifest.number
            )
        with open_release(before or str(usual)) as old, show_step("document"):
            compose_actualisation(old, new, language or manifest.language).save(output)
    _tell(output, as_json, before=old.manifest.number, after=manifest.number)


@app.command()
def summary(
    output: Output,
    place: Place = None,
    segment: Annotated[str | None, typer.Option(metavar="NAME", help="A segment of road.")] = None,
    area: Area = None,
    elements: ElementIds = None,
    mode: Annotated[
        str | None, typer.Option("--mode", metavar="MODE", help="The mode, where the choice holds several.")
    ] = None,
    release: ReleaseName = "latest",
    language: Language = None,
    as_json: Json = False,
) -> None:
    """Write the summary report (Kurzbericht) on one stretch.

    Example: rescreen document summary --place Musterstadt --mode rail --output summary.docx
    """
    from rescreen.cli.workspace import open_release
    from rescreen.outputs.destination import check_destination
    from rescreen.questions.summary import choose_stretch, write_summary

    check_destination(output, ".docx")
    ids = split_ids(elements)
    with open_release(release) as stored, show_step("document"):
        stretch = choose_stretch(stored, mode, place, segment, area, ids)
        write_summary(output, stretch, language or stored.manifest.language)
    _tell(
        output,
        as_json,
        release=stored.manifest.number,
        mode=stretch.mode,
        elements=stretch.elements["element_id"].tolist(),
    )


def _tell(path: Path, as_json: bool, **facts: object) -> None:
    reply(
        as_json,
        {"path": path.resolve(), **facts},
        msg("Wrote {path}. Complete its yellow fields before you sign it.", path=path),
    )
