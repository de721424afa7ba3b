import typer

from rescreen.cli.output import Json, say, say_json
from rescreen.messages import join, msg


def command(as_json: Json = False) -> None:
    """Check every snapshot, release file and ledger entry against its hash, and name what is damaged.

    Example: rescreen verify
    """
    from rescreen.config.workspace import open_workspace
    from rescreen.store import open_store
    from rescreen.store.verification import verify_store

    result = verify_store(open_store(open_workspace()))
    if as_json:
        say_json({"ok": not result.problems, **vars(result)})
    elif result.problems:
        say(join([*result.problems, msg("Restore what is named from a backup.")], "\n"), style="red")
    else:
        say(msg("All is intact."), style="green")
        say(msg("Ledger entries: {entries:,}. Snapshots: {snapshots:,}. Releases: {releases:,}.", **vars(result)))
        say(msg("The ledger's last hash: {hash}", hash=result.head or msg("none yet")))
    raise typer.Exit(1 if result.problems else 0)
