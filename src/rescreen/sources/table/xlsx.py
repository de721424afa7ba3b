"""What an xlsx file says of its cells beside their values: which are hidden, add up others, or have no result."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from xlsxwriter.utility import xl_cell_to_rowcol

from rescreen.sources.table.raw import LIMITS, check_limit

FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
MARKED = re.compile(rb"""<(\w+:)?f[\s>/]|hidden=["'][1t]|t=["']e["']""")  # without these, a sheet is not parsed twice
SUBTOTAL = re.compile(r"(?i)\b(SUBTOTAL|AGGREGATE)\(")
TRUE = ("1", "true")

Cell = tuple[int, int]  # the row from 1, and the column from 0


@dataclass
class SheetMarks:
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    subtotal_rows: set[int] = field(default_factory=set)
    uncalculated: set[Cell] = field(default_factory=set)
    errors: set[Cell] = field(default_factory=set)


def read_marks(path: Path, file: str) -> dict[str, SheetMarks]:
    """Return the marks of each sheet that has some. Refuse a sheet that is too large to hold."""
    with zipfile.ZipFile(path) as archive:
        marked = {name for name in archive.namelist() if _scan(archive, name, file)}
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        book, links = (
            ElementTree.fromstring(archive.read(f"xl/{x}")) for x in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        parts = {one.get("Id"): "xl/" + one.get("Target", "").lstrip("/").removeprefix("xl/") for one in links}
        settings = next((one.attrib for one in book.iterfind("{*}calcPr")), {})
        marks = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            part = next((parts.get(value) for key, value in sheet.items() if key.endswith("}id")), None)
            if part in marked:
                marks[sheet.attrib["name"]] = _read_sheet(_parse_rows(archive, part), settings)
        return marks


def _scan(archive: zipfile.ZipFile, name: str, file: str) -> bool:
    """Tell whether a part has marks. A sheet is held as a full rectangle, so one stray cell could take all memory."""
    rows, columns, chunk, is_marked = 0, 0, b"", False
    with archive.open(name) as part:
        while more := part.read(1 << 22):
            chunk = chunk[-200:] + more
            cells, is_marked = FILLED_CELL.findall(chunk), is_marked or bool(MARKED.search(chunk))
            rows = max([rows, *map(int, {row for _, row in cells})])
            letters = {column.decode().upper() for column, _ in cells}
            columns = max([columns, *(xl_cell_to_rowcol(f"{one[:3]}1")[1] + 1 for one in letters)])
            check_limit(file, "cells in a sheet", rows * columns)
    return is_marked


def _parse_rows(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[str, ElementTree.Element]]:
    with archive.open(name) as part:
        for _, element in ElementTree.iterparse(part):
            if (tag := element.tag.rpartition("}")[2]) in ("row", "col"):
                yield tag, element
                element.clear()


def _read_sheet(elements: Iterator[tuple[str, ElementTree.Element]], settings: dict[str, str]) -> SheetMarks:
    marks, row = SheetMarks(), 0
    results: dict[Cell, str | None] = {}
    for tag, element in elements:
        is_hidden = element.get("hidden") in TRUE
        if tag == "col":
            last = min(int(element.attrib["max"]), LIMITS["columns"]) if is_hidden else 0
            marks.hidden_columns.update(range(max(int(element.attrib["min"]) - 1, 0), last))
            continue
        row, column = int(element.get("r", row + 1)), -1
        marks.hidden_rows.update([row] if is_hidden else [])
        for cell in element.iterfind("{*}c"):
            column = xl_cell_to_rowcol(cell.attrib["r"].upper())[1] if "r" in cell.attrib else column + 1
            formula, value = cell.findtext("{*}f"), cell.findtext("{*}v")
            if cell.get("t") == "e" and value != "#N/A":
                marks.errors.add((row, column))
            elif formula is not None:
                results[row, column] = value if cell.get("t") == "str" else value or None  # a text may be empty
                marks.subtotal_rows.update([row] if SUBTOTAL.match(formula) else [])
    # A script stores 0 for each result and asks for a calculation. LibreOffice keeps the zeros, and drops the request.
    is_asked = settings.get("fullCalcOnLoad") in TRUE or (len(results) > 1 and set(results.values()) == {"0"})
    is_stale = settings.get("calcMode") == "manual" and settings.get("calcOnSave", "1") not in TRUE
    marks.uncalculated = {
        at for at, value in results.items() if is_stale or value is None or (is_asked and value == "0")
    }
    return marks
