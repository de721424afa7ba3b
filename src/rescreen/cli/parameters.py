import sys
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.output import Json, say, say_json, say_table
from rescreen.errors import UsageError, suggest
from rescreen.messages import msg

if TYPE_CHECKING:
    import pandas as pd


def command(
    name: Annotated[
        str, typer.Argument(help="A group, such as rail, or one parameter. A table is printed as CSV.")
    ] = "",
    as_json: Json = False,
) -> None:
    """List the methods' parameters with unit, provenance and source, as this workspace sets them.

    Example: rescreen parameters rail.lethality > my-lethality.csv
    """
    from rescreen.cli.workspace import load_local_parameters

    parameters = load_local_parameters()
    records = {key: record for key, record in parameters.records.items() if name in ("", key, key.split(".")[0])}
    if not records:
        hint = suggest(name, [*{key.split(".")[0] for key in parameters}, *parameters])
        raise UsageError("There is no parameter or group '{name}'.{hint}", name=name, hint=hint)
    if as_json:
        say_json(records)
    elif name in records and records[name].table:
        _print_csv(parameters.table(name), records[name].table)
    else:
        rows = [
            (key, one.describe_value(), *map(msg, (one.mark, one.about, one.source))) for key, one in records.items()
        ]
        say_table([msg("Parameter"), msg("Value"), msg("Mark"), msg("Meaning"), msg("Source")], rows)


def _print_csv(table: "pd.DataFrame", shipped: str) -> None:
    """Print a table. On its way to a file, one with accents is arranged and marked for Excel as other CSV files are."""
    from rescreen.outputs.tables.frames import arrange_for_csv
    from rescreen.risk.parameters import locate_table

    if table.empty:
        return say(locate_table(shipped).read_text(encoding="utf-8").partition("\n")[0])
    text = table.to_csv(index=False, lineterminator="\n")
    if text.isascii() or sys.stdout.isatty():
        return say(text.strip())
    sys.stdout.buffer.write(arrange_for_csv(table).to_csv(index=False, lineterminator="\n").encode("utf-8-sig"))
    sys.stdout.flush()
