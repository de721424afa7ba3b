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
from rescreen.sources.table.raw import RawTable, Search, fold, write_cell, write_cells
from rescreen.sources.table.totals import NUMBER, find_totals

HEAD_ROWS = 100
TWICE = " #"  # a header's second column is "header #2"
TOTAL_WORDS_OF_0_2 = "total[es]?|totaux|summe|somme|sum|gesamt|insgesamt|ergebnis"
TOTAL_OF_0_2 = re.compile(rf"(?i)(grand |sub-?|sous-|zwischen|gesamt)?({TOTAL_WORDS_OF_0_2})( [^,;]{{1,30}})?:?")
NOTE = re.compile(r"(?i)[#*]|(source|quelle|fonte|note|hinweis|bemerkung|remarque|stand)(s|n|en)?\s?:")
RULE = re.compile(r"[-=_–—:+|* ]*")  # a line under the header
BRACKETED = re.compile(r"[(\[].*[)\]]")
NO_UNIT = ("", "einheit", "einheiten", "unit", "units", "unite", "unites", "unita", "text", "code", "nr", "no", "name")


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
    under, units = ([], {}) if search.as_in_0_2 else _read_under_header(text, search)
    body = text.drop(under)
    rows = sorted({*_find_notes(body), *_find_repeated_headers(body)})
    sums = _find_totals_of_0_2(body) if search.as_in_0_2 else find_totals(body.drop(rows)) if len(body) else []
    rows = sorted({*rows, *sums, *body.index.intersection(list(totals))})
    findings = [_tell_left_out(raw.file, text.loc[rows])] if rows else []
    cells = raw.cells.loc[body.index.difference(rows), text.columns]
    if not search.as_in_0_2:
        findings += _tell_head(raw, above, text.loc[under], body.loc[cells.index[:1]])
    return replace(raw, cells=cells, findings=(*raw.findings, *findings), units=units)


def _read_under_header(text: pd.DataFrame, search: Search) -> tuple[list[int], dict[str, str]]:
    """Find the first rows that still belong to the header: dashes, a translation, or units, which are returned."""
    rows, units = [], {}
    has_numbers = text[:HEAD_ROWS].apply(lambda cells: cells.str.fullmatch(NUMBER.pattern).any())
    for row, cells in text[:3].iterrows():
        said = cells[[not RULE.fullmatch(cell) for cell in cells]]
        is_header = search.count_known(said) > max(1, len(said) / 2)
        if said.str.fullmatch(NUMBER.pattern).any():
            break
        over_numbers, over_words = said[has_numbers[said.index]], said[~has_numbers[said.index]]
        is_units = len(over_numbers) and all(BRACKETED.fullmatch(one) or fold(one) in NO_UNIT for one in over_words)
        if len(said) and not is_header and not is_units:
            break
        rows.append(row)
        units |= {} if is_header else {header: cell.strip("[]() ") for header, cell in over_numbers.items()}
        units |= {
            header: found[1] for header, cell in over_numbers.items() if (found := re.search(r"[(\[](.+)[)\]]$", cell))
        }
    return rows, {header: unit for header, unit in units.items() if not RULE.fullmatch(unit)}


def _tell_head(
    raw: RawTable, above: Sequence[Sequence[object]], under: pd.DataFrame, first: pd.DataFrame
) -> list[Finding]:
    """Account for the rows round the header. Data above it, as sorting or a second table puts them, would be lost."""
    titles = {row: [write_cell(cell).strip() for cell in cells] for row, cells in enumerate(above, 1)}
    titles = {row: [cell for cell in cells if cell] for row, cells in titles.items() if any(cells)}
    like = [bool(NUMBER.fullmatch(cell)) for cell in first.to_numpy().ravel() if cell]
    is_telling = any(like) and (len(like) > 2 or all(like)) and not raw.unread
    if data := [
        row for row, cells in titles.items() if is_telling and [bool(NUMBER.fullmatch(c)) for c in cells] == like
    ]:
        message = msg("These rows look like data, but stand above the header in row {row}.", row=len(above) + 1)
        remedy = msg("Move them under the header if they count, or else delete them.")
        return [Finding("above_header", "blocking", message, remedy, file=raw.file, rows=tuple(data))]
    titles |= {row: [cell for cell in cells if cell] for row, cells in under.iterrows()}
    labels = list_some((repr(" ".join(cells)[:60]) for cells in titles.values()), 3)
    message = msg("Read as a title or as part of the header: {labels}.", labels=labels)
    return [Finding("title_rows", "note", message, file=raw.file, rows=tuple(titles))] if titles else []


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


def _find_totals_of_0_2(text: pd.DataFrame) -> list[int]:
    """Find rows with a total's label and otherwise numbers. Where most rows look so, 'Total' is a name."""
    rows = text[np.logical_or.reduce([cells.str.contains(TOTAL_WORDS_OF_0_2, case=False) for _, cells in text.items()])]
    words = [[one for one in cells if one not in ("", "-") and not NUMBER.fullmatch(one)] for cells in rows.to_numpy()]
    totals = rows.index[[bool(some) and all(map(TOTAL_OF_0_2.fullmatch, some)) for some in words]].tolist()
    return totals if len(totals) <= max(1, len(text) / 2) else []


def _find_repeated_headers(text: pd.DataFrame) -> list[int]:
    """Find the header among the rows, where joined files and printed lists repeat it."""
    rows = text[text.iloc[:, -1] == text.columns[-1]]
    return rows.index[(rows.iloc[:, 1:] == text.columns[1:]).all(axis=1)].tolist()


def _tell_left_out(file: str, text: pd.DataFrame) -> Finding:
    labels = (repr(" ".join(filter(None, cells))[:40]) for cells in text.to_numpy())
    message = msg("Left out as a total, a note or a repeated header: {labels}.", labels=list_some(labels, 3))
    remedy = msg("If such a row holds data, fill in its other cells.")
    return Finding("rows_left_out", "warning", message, remedy, file=file, rows=tuple(text.index.tolist()))
