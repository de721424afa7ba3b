"""`rescreen columns`: what a role's file must and may hold, from the role's own declaration."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from rescreen.cli.output import Json, say, say_json, say_table
from rescreen.messages import msg

if TYPE_CHECKING:
    from rescreen.sources.cells.fields import Field


def command(
    role: Annotated[str, typer.Argument(help="What a file holds, such as residents or rail_traffic.")],
    as_json: Json = False,
) -> None:
    """List a role's columns, with their units, their values and the headers under which they are found.

    Example: rescreen columns rail_traffic
    """
    from rescreen.sources.role import get_role

    declared = get_role(role)
    columns = [_describe(field) for field in declared.fields]
    if as_json:
        say_json({"role": role, "several_files": declared.several_files, "columns": columns})
        return
    rows = [
        (one["name"] + " *" * one["required"], _word_values(field), ", ".join(one["headers"]))
        for field, one in zip(declared.fields, columns, strict=True)
    ]
    say_table([msg("Column"), msg("Values"), msg("Other headers")], rows)
    say(msg("* is required. Case, accents, spaces and punctuation of a header do not matter."))
    if declared.several_files:
        say(msg("This role may come in several files."))


def _describe(field: "Field") -> dict[str, Any]:
    headers = dict.fromkeys("/".join(one) for one in field.spellings if not one[0].startswith("^"))
    return {
        "name": field.name,
        "kind": field.kind,
        "required": field.is_needed,
        "unit": field.unit,
        "limits": field.limits,
        "choices": dict(field.choices),
        "headers": [header for header in headers if header != field.name],
    }


def _word_values(field: "Field") -> str:
    from rescreen.sources.cells.fields import describe_range

    if field.choices:
        return ", ".join(f"{value} ({', '.join(words)})" if words else value for value, words in field.choices.items())
    if field.limits != (None, None) and not field.name.startswith("year"):
        return describe_range(*field.limits, field.unit)
    return "yes, no" if field.kind == "yes_no" else field.unit or field.kind
