"""Workbooks with units, filters and frozen headers.

XlsxWriter lays out each sheet. Its cell-by-cell writing would take minutes on a national network,
so the rows are rendered apart and spliced in.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_range
from xlsxwriter.worksheet import Worksheet

from rescreen.messages import translate
from rescreen.messages.terms import name_term
from rescreen.outputs.palette import SHOWN_STYLES
from rescreen.outputs.tables.frames import drop_geometry, split_rows
from rescreen.outputs.workbook.cells import render_rows
from rescreen.outputs.workbook.zipped import Piece, compress_piece, write_member
from rescreen.reuse import Reuse, always_compute
from rescreen.screening.mode import Column

MOST_ROWS = 1_048_575  # below the header
ZIP64_CELLS = 30_000_000  # fewer stay well under 2 GB, and older programs cannot read ZIP64
HEADER = {"bold": True, "bg_color": "#E8ECF0", "bottom": 1, "valign": "top", "text_wrap": True}

Opening = Callable[[xlsxwriter.Workbook], None]


@dataclass(frozen=True)
class Sheet:
    name: str
    frame: pd.DataFrame
    columns: Mapping[str, Column]


def write_workbook(
    path: Path,
    sheets: Mapping[str, pd.DataFrame],
    columns: Mapping[str, Column],
    opening: Opening = lambda book: None,
    language: str = "en",
    reuse: Reuse = always_compute,
) -> None:
    """Write a sheet per frame, and a last one that explains the columns.

    A key of `columns` is a column's name, or `SHEET.NAME` where it holds for one sheet only.
    `opening` may add sheets of its own before these, and `language` is that of the colours' names.
    """
    whole = [Sheet(name, drop_geometry(frame), _select(columns, name, frame)) for name, frame in sheets.items()]
    if meanings := [(one.name, name, c.unit, c.about) for one in whole for name, c in one.columns.items()]:
        whole.append(Sheet("columns", pd.DataFrame(meanings, columns=["sheet", "column", "unit", "meaning"]), {}))
    parts = [
        replace(sheet, frame=sheet.frame.iloc[start : start + MOST_ROWS])
        for sheet in whole
        for start in range(0, max(len(sheet.frame), 1), MOST_ROWS)
    ]
    laid_out, first = _lay_out(parts, opening, language)
    bodies = {f"xl/worksheets/sheet{number}.xml": part.frame for number, part in enumerate(parts, first)}
    with zipfile.ZipFile(path, "w") as book, zipfile.ZipFile(laid_out) as layout:
        for name in layout.namelist():
            body = bodies.get(name, pd.DataFrame())
            pieces = _splice_rows(layout.read(name), body, reuse) if body.size else [compress_piece(layout.read(name))]
            write_member(book, name, pieces, body.size > ZIP64_CELLS)


def _select(columns: Mapping[str, Column], sheet: str, frame: pd.DataFrame) -> dict[str, Column]:
    found = {name: columns.get(f"{sheet}.{name}") or columns.get(name) for name in frame.columns}
    return {name: column for name, column in found.items() if column}


def _lay_out(sheets: list[Sheet], opening: Opening, language: str) -> tuple[io.BytesIO, int]:
    """Return the workbook without rows, and the number of the first of these sheets."""
    buffer, taken = io.BytesIO(), {"history"}  # Excel keeps this name for itself
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # not the clock, so that the bytes repeat
        opening(book)
        for sheet in sheets:
            page = book.add_worksheet(_choose_name(sheet.name, taken))
            taken.add(page.name.lower())
            if len(sheet.frame.columns):
                _write_header(book, page, sheet)
                _tint_colours(book, page, sheet.frame, language)
    return buffer, len(book.worksheets()) - len(sheets) + 1


def _choose_name(wish: str, taken: set[str]) -> str:
    name = clean = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", wish)[:31] or "sheet"
    number = 1
    while name.lower() in taken:
        number += 1
        name = f"{clean[:26]} ({number})"
    return name


def _write_header(book: xlsxwriter.Workbook, page: Worksheet, sheet: Sheet) -> None:
    for position, (name, values) in enumerate(sheet.frame.head(200).items()):
        unit = sheet.columns[name].unit.replace('"', "") if name in sheet.columns else ""
        # The format shows the unit, and programs still read the bare name.
        shown = f" [{unit}]" if unit else ""
        style = book.add_format(HEADER | {"num_format": f'@"{shown}"' if unit else "@"})
        page.write_string(0, position, str(name), style)
        longest = 9 if values.dtype.kind == "f" else max((len(str(value)) for value in values), default=0)
        heading = max(*map(len, f"{name} .".split()), len(str(name)) // 3) + len(shown) + 4  # in up to four lines
        page.set_column(position, position, min(max(heading, longest + 2), 70))
    page.set_row(0, 60 if any(" " in str(name) for name in sheet.frame) else None)
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, len(sheet.frame), sheet.frame.shape[1] - 1)
    page.repeat_rows(0)
    page.set_landscape()
    page.set_paper(9)  # A4


def _tint_colours(book: xlsxwriter.Workbook, page: Worksheet, frame: pd.DataFrame, language: str) -> None:
    tints = {translate(name_term(name), language): style.tint for name, style in SHOWN_STYLES.items()}
    for position in np.flatnonzero(frame.head(200).isin(list(tints)).any()):
        for colour, tint in tints.items():
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": f'"{colour}"',
                "format": book.add_format({"bg_color": tint}),
            }
            page.conditional_format(1, position, len(frame), position, rule)


def _splice_rows(layout: bytes, frame: pd.DataFrame, reuse: Reuse) -> Iterator[Piece]:
    head, end, tail = layout.partition(b"</sheetData>")
    extent = f'<dimension ref="{xl_range(0, 0, len(frame), frame.shape[1] - 1)}"'
    yield compress_piece(re.sub(rb'<dimension ref="[^"]*"', extent.encode(), head))
    for batch in split_rows(frame.set_axis(range(2, len(frame) + 2))):
        yield reuse(_compress_rows, batch)
    yield compress_piece(end + tail)


def _compress_rows(frame: pd.DataFrame) -> Piece:
    return compress_piece(render_rows(frame))
