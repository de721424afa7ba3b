"""What approve, reject and withdraw share."""

from typing import Annotated

import typer

from rescreen.cli.output import reply
from rescreen.messages import join, msg

Release = Annotated[str, typer.Argument(metavar="RELEASE", help="The release's number.")]
By = Annotated[str, typer.Option(help="Who decides.")]
Reason = Annotated[str, typer.Option(help="Why, for the auditor.")]


def decide(name: str, state: str, by: str, reason: str, as_json: bool) -> None:
    from rescreen.config.workspace import open_workspace
    from rescreen.store import open_store
    from rescreen.store.decisions import record_decision

    store = open_store(open_workspace())
    release = record_decision(store, name, state, by, reason)
    latest = store.releases.find_latest()
    text = msg("Release {n} is {state}.", n=release.number, state=msg(state))
    after = msg("The latest is release {n}.", n=latest.number) if latest else msg("No release is in force now.")
    if latest and state == "approved" and latest.number > release.number:
        after = msg("The latest is release {n}, which is newer.", n=latest.number)
    answer = {"release": release.number, "state": release.state, "latest": latest and latest.number}
    reply(as_json, answer, join([text, after]))
