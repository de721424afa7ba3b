"""Spreadsheets: one table per sheet."""

import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum
from xlsxwriter.utility import xl_cell_to_rowcol

from rescreen.sources.table.layout import HEAD_ROWS, find_header, name_columns, trim_table
from rescreen.sources.table.raw import RawTable, Search, check_limit, write_cells

FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")


def read_workbook(path: Path, file: str, search: Search) -> list[RawTable]:
    if zipfile.is_zipfile(path):
        _check_extents(path, file)
    with path.open("rb") as data, CalamineWorkbook.from_filelike(data) as book:
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    return [replace(_read_sheet(rows, file, search), sheet=name) for name, rows in sheets.items() if rows]


def _read_sheet(rows: list, file: str, search: Search) -> RawTable:
    cells = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), dtype=object)
    if search.knows is None:
        return RawTable(file, cells.apply(write_cells), decimal=".")
    at = find_header(rows[:HEAD_ROWS], search)
    cells = cells.iloc[at + 1 :].set_axis(name_columns(rows[at]), axis=1)
    return trim_table(RawTable(file, cells, prefers_point=False))


def _check_extents(path: Path, file: str) -> None:
    """Refuse a sheet too large to hold as a full rectangle, as one stray cell far out can make it."""
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            rows = columns = 0
            with archive.open(member) as part:
                chunk = b""
                while more := part.read(1 << 22):
                    chunk = chunk[-200:] + more
                    cells = FILLED_CELL.findall(chunk)
                    rows = max([rows, *map(int, {row for _, row in cells})])
                    letters = {column.decode().upper() for column, _ in cells}
                    columns = max([columns, *(xl_cell_to_rowcol(f"{one[:3]}1")[1] + 1 for one in letters)])
                    check_limit(file, "cells in a sheet", rows * columns)
