from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.options import RELEASE
from rescreen.cli.output import Json, say, say_json
from rescreen.messages import list_some, msg
from rescreen.progress import show_step

if TYPE_CHECKING:
    from rescreen.questions.proof.reproduce import Reproduction


def command(release: Annotated[str, typer.Argument(help=RELEASE)] = "latest", as_json: Json = False) -> None:
    """Compute a release again from its snapshots alone, without network or cache, and compare.

    Example: rescreen reproduce 2
    """
    from rescreen.cli.workspace import open_release
    from rescreen.questions.proof.reproduce import reproduce

    with open_release(release) as stored, show_step("reproduce"):
        result, version = reproduce(stored), stored.manifest.recipe.version
    if as_json:
        say_json(result)
    else:
        for name, state in result.files.items():
            columns = list_some(result.columns.get(name, []), most=12)
            where = columns and msg(", in {columns}", columns=columns)
            say(msg("  {state:<17}{name}{where}", state=msg(state), name=name, where=where))
        for line in _describe(result, version):
            say(line)
    if not result.ok:
        raise typer.Exit(1)


def _describe(result: "Reproduction", version: str) -> Iterator[str]:
    n, most = result.release, result.largest_difference
    if not result.ok:
        yield msg("Release {n} is NOT reproduced.", n=n)
    elif most:
        yield msg("Release {n} is reproduced: the same within rounding, {most:.0e} at most.", n=n, most=most)
    else:
        yield msg("Release {n} is reproduced.", n=n)
    if result.reworded:
        yield msg("This version words the remarks in {columns} differently.", columns=list_some(result.reworded))
    if result.other_versions:
        names = (f"{name} {was} → {now}" for name, (was, now) in result.other_versions.items())
        yield msg("These have changed since it was made: {names}.", names=list_some(names, 12))
    if not (result.same_program or result.ok):
        yield msg("Other code computed it (rescreen {v}). Install that version to compare like with like.", v=version)
