from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.output import Json, say, say_json
from rescreen.progress import show_spinner


def command(
    release: Annotated[str, typer.Argument(help="A release's number, or 'latest'.")] = "latest",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default release-NUMBER.zip.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write one zip with a release and its snapshots, which `reproduce` and `explain` accept anywhere.

    Example: rescreen bundle 2 --output for-the-auditor.zip
    """
    from rescreen.cli.workspace import open_release
    from rescreen.disk import digest_file
    from rescreen.questions.proof.bundle import write_bundle

    with open_release(release) as opened, show_spinner("bundle"):
        number = opened.manifest.number
        path = (output or Path(f"release-{number:04}.zip")).resolve()
        write_bundle(opened, path)
    sha256 = digest_file(path)
    if as_json:
        say_json({"release": number, "path": path, "sha256": sha256})
    else:
        say(f"Release {number} is bundled in {path}\nSHA-256 {sha256}")
        say("The bundle holds the source files themselves: mind their licences before you pass it on.")
