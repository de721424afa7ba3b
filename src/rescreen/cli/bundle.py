from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.output import Json, reply
from rescreen.messages import msg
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

    with open_release(release) as stored, show_spinner("bundle"):
        number = stored.manifest.number
        path = (output or Path(f"release-{number:04}.zip")).resolve()
        write_bundle(stored, path)
    made = {"release": number, "path": path, "sha256": digest_file(path)}
    warning = msg("The bundle holds the source files themselves: mind their licences before you pass it on.")
    reply(as_json, made, msg("Release {release} is bundled in {path}\nSHA-256 {sha256}", **made), warning)
