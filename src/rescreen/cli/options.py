"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

RELEASE = "A release: its number, 'latest', its folder or a bundle."
ReleaseName = Annotated[str, typer.Option(metavar="R", help=RELEASE)]
Html = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the comparison as an HTML page.")]
Catalogue = Annotated[Path | None, typer.Option(metavar="FILE", help="Your own measures and costs, as TOML.")]
Place = Annotated[str | None, typer.Option(help="A stretch, such as '710 km 4.2-4.9', a station or a place.")]
Area = Annotated[str | None, typer.Option(help="West,south,east,north, or a GIS file with an outline.")]
OneMode = Annotated[str | None, typer.Option(help="Only rail, road or pipeline.")]
TableFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a table: .xlsx or .csv.")]
Sources = Annotated[
    list[str] | None,
    typer.Option(metavar="ROLE=FILE", help="A source that the mode needs, such as a pipeline's residents."),
]
ElementIds = Annotated[list[str] | None, typer.Option(metavar="IDS", help="Ids, with commas between.")]


def split_ids(texts: list[str] | None) -> list[str]:
    return [name for text in texts or () for name in map(str.strip, text.split(",")) if name]
