from typing import TYPE_CHECKING

import typer

from rescreen.cli.output import Json, say, say_json, say_table
from rescreen.messages import join, msg

if TYPE_CHECKING:
    from rescreen.store.status import SourceStatus, Status


def command(as_json: Json = False) -> None:
    """Show the age of each source, what is stale, due or held, and the last run.

    For a monitor, the exit status is 0 if all is well, 1 if the workspace is damaged, the last run failed or a
    scheduled one is overdue, 3 if a release is held, and 4 if the last run was blocked or a source is stale.

    Example: rescreen status
    """
    from rescreen.config.workspace import open_workspace
    from rescreen.store import open_store
    from rescreen.store.status import read_status

    workspace = open_workspace()
    status = read_status(workspace, open_store(workspace))
    problems = status.list_problems()
    messages = [message for _, message in problems]
    if as_json:
        say_json({"ok": not problems, "problems": messages, **vars(status), "held": list(status.held)})
    else:
        _say_status(status)
        say()
        say(join(messages or [msg("All is well.")], "\n"), style="red" if problems else "green")
    raise typer.Exit(problems[0][0] if problems else 0)


def _say_status(status: "Status") -> None:
    say(msg("Latest release: {number}", number=status.latest or msg("none")))
    if run := status.last_run:
        say(msg("Last run: {time} UTC, {status}", time=f"{run.time:%Y-%m-%d %H:%M}", status=msg(run.status)))
    else:
        say(msg("Last run: none yet. Start one with 'rescreen update'."))
    if status.due:
        say(msg("Next run due: {time}", time=f"{status.due:%Y-%m-%d %H:%M %Z}"))
    say()
    headers = [
        msg("Source"),
        msg("State"),
        f">{msg('Data year')}",
        msg("Fetched"),
        f">{msg('Age in days')}",
        msg("Note"),
    ]
    say_table(headers, map(_list_cells, status.sources))


def _list_cells(source: "SourceStatus") -> list[object]:
    age = [f"{source.fetched:%Y-%m-%d}", f"{source.age_days:.0f}"] if source.fetched else ["", ""]
    return [source.role, msg(source.state), source.year or "", *age, source.note]
