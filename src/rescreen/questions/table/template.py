"""An empty workbook for a mode's elements, which helps while it is filled in."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.outputs.workbook.book import HEADER, MOST_ROWS
from rescreen.risk.parameters import Parameters
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.mode import Column, Mode
from rescreen.sources.cells.fields import Field, describe_range

NEEDED_TINT = "#FFE9B3"
NUMBERS = {"number": "decimal", "share": "decimal", "whole": "integer"}
KINDS = {"point": msg("coordinate"), "line": msg("a line as WKT"), "geometry": msg("a shape as WKT")}
LONGEST_NOTE = 255  # Excel's limit


def write_template(path: Path, mode: Mode, parameters: Parameters) -> None:
    """Write a workbook whose first sheet takes the elements, and whose second explains its columns."""
    if path.suffix.lower() != ".xlsx":
        raise UsageError("{path}: the template is a workbook. End its name in .xlsx.", path=path)
    if path.exists():
        raise UsageError("{path} exists already. Choose another name.", path=path)
    columns, defaults = {**LEADING_COLUMNS, **mode.columns}, mode.list_defaults(parameters)
    names = [(name, field) for field in mode.table.FIELDS for name in field.columns]
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"strings_to_formulas": False}) as book:
        sheet, guide = book.add_worksheet("elements"), book.add_worksheet("guide")
        for position, (name, field) in enumerate(names):
            note = _describe(name, field, columns.get(name), defaults)
            _add_column(book, sheet, position, field, note)
            guide.write_row(position + 1, 0, list(note.values()))
        guide.write_row(0, 0, list(note), book.add_format(HEADER))
        for position, width in enumerate([30, 10, 14, 14, 44, 60, 40]):
            guide.set_column(position, position, width)
        sheet.freeze_panes(1, 1)
        guide.freeze_panes(1, 1)


def _describe(name: str, field: Field, column: Column | None, defaults: Mapping[str, Any]) -> dict[str, Any]:
    default = defaults.get(name, field.default)
    allowed = ", ".join(_list_choices(field)) or KINDS.get(field.kind, "")
    return {
        "column": name,
        "required": "yes" if field.is_needed else "",
        "unit": field.unit or (column.unit if column else ""),
        "default": "" if default is None else default,
        "allowed": allowed if field.limits == (None, None) else describe_range(*field.limits),
        "meaning": column.about if column else "",
        "other headers": "; ".join(header for header in field.headers if not header.startswith("^")),
    }


def _list_choices(field: Field) -> list[str]:
    return ["yes", "no"] if field.kind == "yes_no" else list(field.choices)


def _add_column(book: xlsxwriter.Workbook, sheet: Worksheet, position: int, field: Field, note: dict) -> None:
    """Add a column with its hint. The header's format shows the unit, so that the cell holds the bare name."""
    shown = f" [{note['unit']}]" if note["unit"] else ""
    style = HEADER | {"num_format": f'@"{shown}"'} | ({"bg_color": NEEDED_TINT} if field.is_needed else {})
    is_text = field.kind in ("text", "code", "choice")  # or Excel makes a date of the class 5-10
    cells = book.add_format({"num_format": "@"}) if is_text else None
    sheet.set_column(position, position, len(note["column"] + shown) + 3, cells)
    sheet.write_string(0, position, note["column"], book.add_format(style))
    lines = [f"{key}: {note[key]}" for key in ("required", "unit", "default", "allowed") if note[key] != ""]
    hint = {"input_title": note["column"][:32], "input_message": "\n".join([*lines, note["meaning"]])[:LONGEST_NOTE]}
    sheet.data_validation(1, position, MOST_ROWS, position, hint | _make_rule(field))


def _make_rule(field: Field) -> dict[str, Any]:
    """Return Excel's check of a column. A list only informs, as German words and plain numbers are read too."""
    low, high = field.limits
    if choices := _list_choices(field):
        return {"validate": "list", "source": choices, "error_type": "information"}
    if field.kind not in NUMBERS or low is None:
        return {"validate": "any"}
    limits = {"criteria": ">=" if high is None else "between", "minimum": low, "maximum": high}
    hint = msg("Allowed is {range}.", range=describe_range(low, high))
    return {"validate": NUMBERS[field.kind], "error_message": hint, **limits}
