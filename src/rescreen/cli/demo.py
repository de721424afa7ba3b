from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.output import Json, Verbose, say
from rescreen.cli.update import tell_outcome
from rescreen.errors import UsageError
from rescreen.messages import join, msg

NEXT = ["diff 1 2", "explain 2646550,1222380", "whatif whatif.toml"]


def command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="A new or empty folder.")] = Path("demo"),
    as_json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Make a workspace with synthetic data, and screen it for two years.

    Example: rescreen demo
    """
    from rescreen.examples.valley import YEARS, write_year
    from rescreen.flows.launch import prepare_update

    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(
            "{path} is not empty, and the demo writes over nothing. Name a new folder, or delete this one.", path=folder
        )
    write_year(folder, YEARS[0])
    with prepare_update(folder) as update:
        for year in YEARS:
            say(msg("Synthetic deliveries of {year}", year=year), stderr=True)
            write_year(folder, year)
            outcome = update(False)
    tell_outcome(outcome, as_json)
    if not as_json:
        story = msg(
            "A housing estate opened beside the railway, and more petrol travels on it. In {path}, try:", path=folder
        )
        say(join([join(["\n", story], ""), *NEXT], "\n  rescreen "))
