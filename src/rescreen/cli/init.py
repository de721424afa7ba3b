import shutil
from pathlib import Path
from typing import Annotated, Literal

import typer

import rescreen.examples
from rescreen.cli.output import Json, reply
from rescreen.errors import UsageError
from rescreen.messages import msg

Template = Literal["files", "switzerland"]


def command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The new workspace.")] = Path(),
    template: Annotated[Template, typer.Option(help="Your own files, or the live Swiss sources.")] = "files",
    as_json: Json = False,
) -> None:
    """Write a commented rescreen.toml, which makes a folder a workspace.

    Example: rescreen init my-canton --template switzerland
    """
    config = folder.resolve() / "rescreen.toml"
    if config.exists():
        raise UsageError("{path} exists already. Edit it, or choose another folder.", path=config)
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(Path(rescreen.examples.__file__).with_name(f"{template}.toml"), config)
    hint = msg("Wrote {path}\nCheck its sources, then run 'rescreen update' in that folder.", path=config)
    reply(as_json, {"path": config.parent, "template": template}, hint)
