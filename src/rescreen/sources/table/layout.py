"""Where the table lies among titles, empty rows, totals and notes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.table.raw import RawTable, Search, write_cell, write_cells

HEAD_ROWS = 100
TWICE = " #"  # a header's second column is "header #2"
TOTAL_WORDS = "total[es]?|totaux|summe|somme|sum|gesamt|insgesamt|ergebnis"
TOTAL = re.compile(rf"(?i)(grand |sub-?|sous-|zwischen|gesamt)?({TOTAL_WORDS})( [^,;]{{1,30}})?:?")
NOTE = re.compile(r"(?i)[#*]|(source|quelle|fonte|note|hinweis|bemerkung|remarque|stand)(s|n|en)?\s?:")
NUMBER = re.compile(r"[-+−]?(?=\D?\d)[\d\s.,'’]+([eE][-+]?\d+)?\s?%?")


def find_header(records: Sequence[Sequence[object]], search: Search) -> int:
    """Return the first record with the most known headers, or else the first that is about full."""
    known = [search.count_known(record) for record in records]
    has_numbers = [any(NUMBER.fullmatch(write_cell(cell)) for cell in record) for record in records]
    known = [0 if count == 1 and is_data else count for count, is_data in zip(known, has_numbers, strict=True)]
    filled = [sum(bool(write_cell(cell).strip()) for cell in record) for record in records]
    is_wide = [2 * count > max(filled) for count in filled]
    return max(range(len(records)), key=lambda at: (known[at], is_wide[at], filled[at] > 0, -at))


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


def trim_table(raw: RawTable) -> RawTable:
    """Take out empty rows and nameless empty columns, and, with a warning, what is no data."""
    text = pd.DataFrame({header: write_cells(cells) for header, cells in raw.cells.items()})
    is_filled = text != ""
    blank = [name for name in text if name.startswith("(column ") and not is_filled[name].any()]
    text = text.loc[is_filled.any(axis=1)].drop(columns=blank)
    if text.empty:
        return replace(raw, cells=raw.cells.iloc[:0].drop(columns=blank))
    rows = sorted({*_find_notes(text), *_find_totals(text), *_find_repeated_headers(text)})
    findings = [_tell_left_out(raw.file, text.loc[rows])] if rows else []
    cells = raw.cells.loc[text.index.difference(rows), text.columns]
    return replace(raw, cells=cells, findings=(*raw.findings, *findings))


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


def _find_totals(text: pd.DataFrame) -> list[int]:
    """Find rows with a total's label and otherwise numbers. Where most rows look so, 'Total' is a name."""
    has_word = [cells.str.contains(TOTAL_WORDS, case=False).to_numpy() for _, cells in text.items()]
    rows = text[np.logical_or.reduce(has_word)]
    totals = [row for row, cells in zip(rows.index, rows.to_numpy(), strict=True) if _is_total(cells)]
    return totals if len(totals) <= max(1, len(text) / 2) else []


def _is_total(cells: Sequence[str]) -> bool:
    words = [cell for cell in cells if cell not in ("", "-") and not NUMBER.fullmatch(cell)]
    return bool(words) and all(map(TOTAL.fullmatch, words))


def _find_repeated_headers(text: pd.DataFrame) -> list[int]:
    """Find the header among the rows, where joined files and printed lists repeat it."""
    rows = text[text.iloc[:, -1] == text.columns[-1]]
    return rows.index[(rows.iloc[:, 1:] == text.columns[1:]).all(axis=1)].tolist()


def _tell_left_out(file: str, text: pd.DataFrame) -> Finding:
    labels = (repr(next(filter(None, cells))[:40]) for cells in text.to_numpy())
    message = msg("Left out as a total, a note or a repeated header: {labels}.", labels=list_some(labels, 3))
    remedy = msg("If such a row holds data, fill in its other cells.")
    return Finding("rows_left_out", "warning", message, remedy, file=file, rows=tuple(text.index.tolist()))
