from typing import Annotated

import typer

from rescreen.cli.decision import By, Reason
from rescreen.cli.output import Json, reply
from rescreen.messages import msg


def command(
    finding: Annotated[str, typer.Argument(metavar="ID", help="The id that `update` and `findings` show.")],
    by: By,
    reason: Reason,
    as_json: Json = False,
) -> None:
    """Accept a warning with a reason. Updates leave it out until its data change.

    Example: rescreen acknowledge 3fa2c1 --by "Risk office" --reason "No newer counts are published"
    """
    from rescreen.config.workspace import open_workspace
    from rescreen.questions.findings import acknowledge_finding
    from rescreen.store import open_store

    signed = acknowledge_finding(open_store(open_workspace()), finding, by, reason)
    reply(as_json, signed, msg("Acknowledged until its data change: {finding}", finding=signed.statement))
