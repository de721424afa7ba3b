"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

RELEASE = "A release: its number, 'latest', its folder or a bundle."
ReleaseName = Annotated[str, typer.Option(metavar="R", help=RELEASE)]
Html = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the comparison as an HTML page.")]
Catalogue = Annotated[Path | None, typer.Option(metavar="FILE", help="Your own measures and costs, as TOML.")]
