"""Spreadsheets, as their users see them: one table for each visible sheet, with merged cells filled."""

import zipfile
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
from xlsxwriter.utility import xl_rowcol_to_cell

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.table.head import HEAD_ROWS, find_header
from rescreen.sources.table.layout import name_columns, trim_table
from rescreen.sources.table.raw import RawTable, Search, fold, write_cell, write_cells
from rescreen.sources.table.xlsx import Cell, SheetMarks, read_marks

Merge = tuple[int, int, int, int]  # top, bottom, left, right

UNCALCULATED = Finding(
    "formulas",
    "blocking",
    msg("These formulas were never calculated, so they have no result."),
    msg(
        "Open the file in Excel, press Ctrl+Alt+F9 (LibreOffice: Ctrl+Shift+F9) and save. If all are 0, type the zeros."
    ),
)
FAILED = Finding("formulas", "blocking", msg("The cell shows an error, such as #REF!."), msg("Mend its formula."))
MERGED = Finding(
    "merged",
    "blocking",
    msg("An amount is merged over several rows, so it may be meant for each or for all together."),
    msg("Unmerge the cells, and give each row its own amount."),
)
HIDDEN_ROWS = Finding(
    "hidden_rows",
    "warning",
    msg("These rows are hidden or filtered out, but count."),
    msg("Delete any that should not."),
)
HIDDEN_COLUMN = Finding(
    "hidden_column", "warning", msg("This column is hidden, but is used."), msg("Delete it if it should not be.")
)


def read_workbook(path: Path, file: str, search: Search) -> list[RawTable]:
    marks = read_marks(path, file) if zipfile.is_zipfile(path) else {}
    shown: list[RawTable] = []
    hidden: list[RawTable] = []
    with path.open("rb") as data, CalamineWorkbook.from_filelike(data) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and (sheet := book.get_sheet_by_name(about.name)).height:
                table = _read_sheet(sheet, marks.get(about.name, SheetMarks()), file, search)
                is_named = fold(about.name) in (
                    fold(one) for one in (search.sheet or "", *(search.sheet or "").split("/"))
                )
                is_shown = about.visible == SheetVisibleEnum.Visible or is_named or search.as_in_0_2
                (shown if is_shown else hidden).append(replace(table, sheet=about.name))
    fitting = [repr(table.sheet) for table in hidden if search.count_known(table.headers) > 1]
    if not fitting or search.sheet:
        return shown
    message = msg("Hidden sheets are not read: {names}.", names=list_some(fitting))
    remedy = msg("If one of them is meant, name it with `sheet`.")
    has_other = any(search.count_known(table.headers) for table in shown)
    finding = Finding("hidden_sheet", "note" if has_other else "blocking", message, remedy, file=file)
    return [replace(table, findings=(*table.findings, finding)) for table in shown or [RawTable(file, pd.DataFrame())]]


def _read_sheet(sheet: CalamineSheet, marks: SheetMarks, file: str, search: Search) -> RawTable:
    cells = pd.DataFrame(sheet.to_python(skip_empty_area=False), dtype=object)
    cells.index += 1
    marks = SheetMarks() if search.as_in_0_2 else marks
    if search.knows is None:
        for row, column in marks.uncalculated | marks.errors:
            cells.loc[row, column] = f"={xl_rowcol_to_cell(row - 1, column)}?"  # no number, wherever one is read
        return RawTable(file, cells.apply(write_cells), decimal=".")
    ranges = [] if search.as_in_0_2 else sheet.merged_cell_ranges or []
    merges = [(top + 1, bottom + 1, left, right) for (top, left), (bottom, right) in ranges]
    merges = [merge for merge in merges if merge[0] <= len(cells) and merge[2] < cells.shape[1]]
    at = find_header(cells[:HEAD_ROWS].to_numpy().tolist(), search) + 1
    headers, end = _join_header_rows(cells, merges, at, search)
    filled = set(_fill_downwards(cells, merges, end))
    raw = RawTable(file, cells.loc[end + 1 :].set_axis(headers, axis=1), prefers_point=False)
    raw = trim_table(raw, cells.loc[: at - 1].to_numpy().tolist(), search, marks.subtotal_rows)
    kept, hidden = set(raw.cells.index), [headers[at] for at in sorted(marks.hidden_columns) if at < len(headers)]
    doubts = [replace(HIDDEN_COLUMN, file=file, column=header) for header in hidden]
    for finding, where in ((UNCALCULATED, marks.uncalculated), (FAILED, marks.errors), (MERGED, filled)):
        doubts += _point_at(replace(finding, file=file), [cell for cell in where if cell[0] in kept], headers)
    unseen = [replace(HIDDEN_ROWS, file=file, rows=rows) for rows in [tuple(sorted(marks.hidden_rows & kept))] if rows]
    return replace(raw, findings=(*raw.findings, *unseen), column_findings=tuple(doubts))


def _join_header_rows(cells: pd.DataFrame, merges: list[Merge], at: int, search: Search) -> tuple[list[str], int]:
    """Return the headers and their last row. A header merged over two rows shows that the others have two parts."""
    spans = [merge for merge in merges if merge[0] <= at <= merge[1]]
    end = min(max((bottom for _, bottom, _, _ in spans), default=at), len(cells))
    upper, lower = ([write_cell(cell).strip() for cell in cells.loc[row]] for row in (at, end))
    for top, _, left, right in spans:
        for column in range(left, min(right + 1, len(upper)) if end > at else left + 1):
            upper[column] = write_cell(cells.loc[top, left])
    parts = zip(upper, lower, strict=True)
    joined = [
        one if part in ("", one) else part if not one or search.count_known([part]) else f"{one} ({part.strip('[]()')})"
        for one, part in parts
    ]
    return name_columns(joined), end


def _fill_downwards(cells: pd.DataFrame, merges: list[Merge], header_row: int) -> Iterator[Cell]:
    """Give a merged cell's value to each of its rows, and yield the cells that are so filled."""
    for top, bottom, left, _ in merges:
        if header_row < top < bottom and write_cell(cells.loc[top, left]):
            cells.loc[top + 1 : bottom, left] = cells.loc[top, left]
            yield from ((row, left) for row in range(top, min(bottom, len(cells)) + 1))


def _point_at(finding: Finding, cells: Collection[Cell], headers: list[str]) -> list[Finding]:
    columns = sorted({column for _, column in cells if column < len(headers)})
    rows = {at: tuple(sorted(row for row, column in cells if column == at)) for at in columns}
    return [replace(finding, column=headers[at], rows=rows[at]) for at in columns]
