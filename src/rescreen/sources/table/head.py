"""The head of a table: its header, the titles above it, and the rows of units or dashes under it."""

import re
from collections.abc import Sequence

import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.table.raw import RawTable, Search, fold, write_cell
from rescreen.sources.table.totals import NUMBER

HEAD_ROWS = 100
RULE = re.compile(r"[-=_–—:+|* ]*")  # a line under the header
VALUE = (
    r"n/?a|nan|null?|none|k\.a\.|#.*|[<>~]?\s?\d[\d.,'’]*(?<!000)\s*[^\d\s.,'’].*"  # such as '12 t', but not '1000 t'
)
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


def read_under_header(text: pd.DataFrame, search: Search) -> tuple[list[int], dict[str, str]]:
    """Find the first rows that still belong to the header: dashes, a translation, or units, which are returned."""
    rows: list[int] = []
    units: dict[str, str] = {}
    has_numbers = text[:HEAD_ROWS].apply(lambda cells: cells.str.fullmatch(NUMBER.pattern).any())
    for row, cells in text[:3].iterrows():
        said = cells[[not RULE.fullmatch(cell) for cell in cells]]
        is_header = search.count_known(said) > max(1, len(said) / 2)
        if said.str.fullmatch(f"{NUMBER.pattern}|{VALUE}", case=False).any() or cells.tolist() == ["-"]:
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


def tell_head(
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
