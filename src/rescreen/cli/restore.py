from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.output import Json, reply
from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.progress import show_spinner


def command(bundle: Annotated[Path, typer.Argument(help="From `prune` or `bundle`.")], as_json: Json = False) -> None:
    """Put a pruned, lost or damaged release back from its bundle, if every file has the hash that the ledger knows.

    Example: rescreen restore for-the-auditor.zip
    """
    from rescreen.config.workspace import open_workspace
    from rescreen.questions.proof.bundle import unpack_bundle
    from rescreen.store import open_store
    from rescreen.store.pruning import restore

    if not bundle.is_file():
        raise UsageError("{path}: there is no such file. Check the path.", path=bundle)
    store = open_store(open_workspace())
    with store.lock(), show_spinner("restore"):
        release = unpack_bundle(bundle, folder := store.scratch / "bundle")
        restore(store, number := release.manifest.number, release.path, folder / "snapshots")
    reply(as_json, {"release": number}, msg("Release {n} is restored.", n=number))
