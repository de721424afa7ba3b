"""Where the table lies among titles, empty rows, totals and notes."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.table.head import HEAD_ROWS, read_under_header, tell_head
from rescreen.sources.table.raw import RawTable, Search, write_cell, write_cells
from rescreen.sources.table.totals import NUMBER, find_totals, find_totals_of_0_2

TWICE = " #"  # a header's second column is "header #2"
DRAWING = r"\s*(\{\s*\"|(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON)\s*Z?M?\s*\()"
VALUE = re.compile(rf"(?i){DRAWING}|\d{{1,4}}[-/]\d\d?[-/]\d{{1,4}}([T ][\d:]+)?$")
NOTE = re.compile(r"(?i)[#*]|(source|quelle|fonte|note|hinweis|bemerkung|remarque|stand)(s|n|en)?\s?:")


def name_columns(record: Sequence[object]) -> list[str]:
    """Give every column a header of its own."""
    seen: Counter[str] = Counter()
    headers = []
    for position, cell in enumerate(record, 1):
        header = " ".join(write_cell(cell).replace("\ufeff", "").split()) or f"(column {position})"
        while seen[header]:
            seen[header] += 1
            header = f"{header}{TWICE}{seen[header]}"
        seen[header] += 1
        headers.append(header)
    return headers


def trim_table(
    raw: RawTable, above: Sequence[Sequence[object]], search: Search, totals: Collection[int] = ()
) -> RawTable:
    """Take out empty rows and nameless empty columns, and say why any other row is no data, also those `above`."""
    text = pd.DataFrame({header: write_cells(cells) for header, cells in raw.cells.items()})
    is_filled = text != ""
    blank = [name for name in text if name.startswith("(column ") and not is_filled[name].any()]
    text = text.loc[is_filled.any(axis=1)].drop(columns=blank)
    if text.empty:
        return replace(raw, cells=raw.cells.iloc[:0].drop(columns=blank))
    under, units = ([], {}) if search.as_in_0_2 else read_under_header(text, search)
    body = text.drop(under)
    notes = _find_notes(body)
    rows = sorted({*(notes if search.as_in_0_2 else _drop_data(body, notes)), *_find_repeated_headers(body)})
    sums = find_totals_of_0_2(body) if search.as_in_0_2 else find_totals(body.drop(rows)) if len(body) else []
    rows = sorted({*rows, *sums, *body.index.intersection(list(totals))})
    findings = [_tell_left_out(raw.file, text.loc[rows])] if rows else []
    cells = raw.cells.loc[body.index.difference(rows), text.columns]
    if not search.as_in_0_2:
        findings += tell_head(raw, above, text.loc[under], body.loc[cells.index[:1]])
    return replace(raw, cells=cells, findings=(*raw.findings, *findings), units=units)


def is_note(cells: Sequence[str], is_apart: bool = False) -> bool:
    """Tell a remark from a row of data that lacks most of its values. An empty row may set it apart."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    if not filled or NUMBER.fullmatch(filled[0]):
        return False
    is_labelled = bool(NOTE.match(filled[0]))
    is_prose = len(filled[0].split()) > 2 or ": " in filled[0]
    if len(filled) == 1:
        return is_apart or is_labelled or (is_prose and bool(cells[0]))
    if is_labelled and ":" in filled[0]:
        return True
    return is_apart and (is_prose or is_labelled) and not any(map(NUMBER.fullmatch, filled))


def _find_notes(text: pd.DataFrame) -> list[int]:
    tail = text.iloc[-HEAD_ROWS:] if text.shape[1] > 1 else text.iloc[:0]
    rows = dict(zip(tail.index, tail.to_numpy().tolist(), strict=True))
    last = list(takewhile(lambda row: is_note(rows[row], is_apart=True), list(rows)[:0:-1]))
    apart = min((row for row in last if row - 1 not in rows), default=np.inf)
    return list(takewhile(lambda row: row >= apart or is_note(rows[row]), last))


def _drop_data(text: pd.DataFrame, notes: list[int]) -> list[int]:
    """Of these last rows, keep those under the last one that has a drawing or a date, or is as full as the first."""
    fullest = max(2, (text.iloc[:1] != "").to_numpy().sum())
    for at, cells in enumerate(text.loc[notes].to_numpy()):
        filled = list(filter(None, cells))
        if not NOTE.match(filled[0]) and (len(filled) >= fullest or any(map(VALUE.match, filled))):
            return notes[:at]
    return notes


def _find_repeated_headers(text: pd.DataFrame) -> list[int]:
    """Find the header among the rows, where joined files and printed lists repeat it."""
    rows = text[text.iloc[:, -1] == text.columns[-1]]
    return rows.index[(rows.iloc[:, 1:] == text.columns[1:]).all(axis=1)].tolist()


def _tell_left_out(file: str, text: pd.DataFrame) -> Finding:
    labels = (repr(" ".join(filter(None, cells))[:40]) for cells in text.to_numpy())
    message = msg("Left out as a total, a note or a repeated header: {labels}.", labels=list_some(labels, 3))
    remedy = msg("If such a row holds data, fill in its other cells.")
    return Finding("rows_left_out", "warning", message, remedy, file=file, rows=tuple(text.index.tolist()))
