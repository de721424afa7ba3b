"""CSV and its kin, from UTF-8 text."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.sources.table.encoding import CHUNK_BYTES, read_chunks
from rescreen.sources.table.head import HEAD_ROWS, find_header
from rescreen.sources.table.layout import DRAWING, is_note, name_columns, trim_table
from rescreen.sources.table.raw import AGAIN, FORMATS, LIMITS, RawTable, Search, check_limit, refuse, write_cells

SEPARATORS = ";\t,|"
END_OF_FILE = "\x1a"  # as MS-DOS marked it
BIG_BYTES = 1_000_000
BROKEN_TEXT = re.compile(r"[\r\n]")
BROKEN_OFF = re.compile(rb"(?m)^\W{0,3}Streaming interrupted")  # as Opendatasoft ends a failed export
BROKEN_OFF_MESSAGE = msg("The export broke off: it ends with 'Streaming interrupted'.")

csv.field_size_limit(LIMITS["bytes in one line"])  # a line's geometry can be a very long cell


def read_delimited(path: Path, file: str, search: Search) -> RawTable:
    lines = _count_lines(path, file)
    separator, skipped, head = _read_head(path, search)
    check_limit(file, "columns", max(map(len, head), default=0))
    if search.knows is None:
        width = max(map(len, _read_strictly(path, file, separator)), default=0)
        check_limit(file, "cells in a sheet", lines * width)
        if not search.as_in_0_2:
            _refuse_swallowed_rows(path, file, separator, width, skipped)
        every = _read_irregular(path, file, separator, skipped, width, list(range(width)))[0]
        return RawTable(file, every.apply(write_cells).set_axis(every.index - skipped), prefers_point=separator == ",")
    if not any(cell.strip() for record in head for cell in record):
        raise refuse(file, "empty", msg("The file is empty."), AGAIN)
    at = find_header(head, search)
    headers = name_columns(head[at])
    is_big = path.stat().st_size > BIG_BYTES
    kept = search.select(headers, is_big)
    above, width = skipped + at + 1, len(headers)
    is_quick = is_big and _is_plain(path, separator, head)
    cells = _read_regular(path, separator, above, width, kept, lines) if is_quick else None
    widths = pd.Series(dtype=int)
    if cells is None:
        cells, widths = _read_irregular(path, file, separator, above, width, kept)
        if not search.as_in_0_2 and above + len(cells) < lines:
            _refuse_swallowed_rows(path, file, separator, width, skipped)
    cells = cells.set_axis([headers[position] for position in kept], axis=1)
    unread = tuple(header for header in headers if header not in cells)
    cells.index -= skipped  # a spreadsheet does not show the line "sep=;"
    widths.index -= skipped
    raw = trim_table(RawTable(file, cells, prefers_point=separator == ",", unread=unread), head[:at], search)
    widths = widths[widths.index.isin(raw.cells.index)]
    return replace(raw, findings=(*raw.findings, *_check_widths(path, file, widths, width, separator)))


def _count_lines(path: Path, file: str) -> int:
    """Count lines in bounded memory, and refuse what is too big, no text, or known to be broken off."""
    feeds = returns = run = 0
    end = b""
    for chunk in read_chunks(path):
        if b"\0" in chunk:
            raise refuse(file, "format", msg("This is no table in a known format, or it is damaged."), FORMATS)
        feeds, returns = feeds + chunk.count(b"\n"), returns + (0 if feeds else chunk.count(b"\r"))
        check_limit(file, "rows", feeds or returns)
        breaks, last = [at for at in map(chunk.find, b"\r\n") if at >= 0], max(map(chunk.rfind, b"\r\n"))
        check_limit(file, "bytes in one line", run + min(breaks, default=len(chunk)))
        run = len(chunk) - last - 1 + (0 if breaks else run)
        end = end[-2000:] + chunk[-2000:]
    if BROKEN_OFF.search(end):
        raise refuse(file, "cut_off", BROKEN_OFF_MESSAGE, AGAIN)
    return (feeds or returns) + (end[-1:] not in b"\r\n")


def _read_records(path: Path, separator: str, strict: bool = False) -> Iterator[list[str]]:
    with path.open(encoding="utf-8-sig", newline="") as text:
        yield from csv.reader(text, delimiter=separator, strict=strict, skipinitialspace=True)


def _read_head(path: Path, search: Search) -> tuple[str, int, list[list[str]]]:
    """Return the separator, the number of lines that only declare it, and the first records."""
    declared = re.match(rb'(?i)(?:\xef\xbb\xbf)?"?sep=([;,|\t:])"?[;,]*[\r\n]', next(read_chunks(path), b""))
    heads: dict[str, list[list[str]]] = {}
    for separator in declared[1].decode() if declared else SEPARATORS:
        heads[separator] = []
        with suppress(csv.Error):  # told with its row when the body is read
            heads[separator].extend(islice(_read_records(path, separator), bool(declared), HEAD_ROWS))

    def rate(separator: str) -> tuple[int, int]:
        widths = Counter(len(record) for record in heads[separator] if len(record) > 1)
        return max(map(search.count_known, heads[separator]), default=0), max(widths.values(), default=0)

    best = max(heads, key=rate)
    return best, int(bool(declared)), heads[best]


def _is_plain(path: Path, separator: str, head: list[list[str]]) -> bool:
    """Tell whether Arrow may read it, which counts a title's lines and keeps quotation marks after a space."""
    has_breaks = any("\n" in cell or "\r" in cell for record in head for cell in record)
    return not has_breaks and f'{separator} "'.encode() not in next(read_chunks(path))


def _read_regular(
    path: Path, separator: str, above: int, width: int, kept: list[int], lines: int
) -> pd.DataFrame | None:
    """Read a big file quickly, provided that each line is one full row."""
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.open_csv(
            pa.OSFile(str(path)),
            pyarrow.csv.ReadOptions(column_names=names, skip_rows=above, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), include_columns=[names[at] for at in kept]
            ),
        ).read_all()
    except pa.ArrowException:
        return None
    if above + table.num_rows != lines or _read_last_line(path).count(b'"') % 2:
        return None
    return table.to_pandas().set_axis(pd.RangeIndex(above + 1, lines + 1))


def _read_last_line(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - CHUNK_BYTES))
        return file.read().splitlines(keepends=True)[-1]


def _read_strictly(path: Path, file: str, separator: str) -> Iterator[list[str]]:
    row = 0
    try:
        for record in _read_records(path, separator, strict=True):
            row += 1
            yield record
    except csv.Error:
        message = msg("A quotation mark is not closed where its cell ends, or the file is cut off.")
        raise refuse(file, "quotes", message, msg("Mend the row, or export the file again."), (row + 1,)) from None


def _refuse_swallowed_rows(path: Path, file: str, separator: str, width: int, skipped: int) -> None:
    """Refuse a cell that holds whole rows, as one does that lies between two stray quotation marks."""
    for row, record in enumerate(_read_strictly(path, file, separator), 1 - skipped):
        kept = (cell if BROKEN_TEXT.search(cell) and not re.match(DRAWING, cell) else "" for cell in record)
        lines = separator.join(kept).splitlines()
        if sum(line.count(separator) == width - 1 for line in lines) > 1:
            message = msg(
                "A stray quotation mark makes one cell of this row and the next {count}.", count=len(lines) - 1
            )
            remedy = msg("Remove the quotation marks that do not enclose a single cell.")
            raise refuse(file, "quotes", message, remedy, (row,))


def _read_irregular(
    path: Path, file: str, separator: str, above: int, width: int, kept: list[int]
) -> tuple[pd.DataFrame, pd.Series]:
    """Return the cells, and how many each row has."""
    rows, widths = [], []
    for record in islice(_read_strictly(path, file, separator), above, None):
        if record == [END_OF_FILE]:
            record = []
        if len(record) > width and not "".join(record[width:]).strip():
            record = record[:width]
        elif len(record) > width and is_note(record, is_apart=True):
            record = [separator.join(record)]
        widths.append(len(record))
        rows.append([record[at] if at < len(record) else "" for at in kept])
    index = pd.RangeIndex(above + 1, above + 1 + len(rows))
    return pd.DataFrame(rows, index, kept, dtype="str"), pd.Series(widths, index, dtype=int)


def _check_widths(path: Path, file: str, widths: pd.Series, width: int, separator: str) -> list[Finding]:
    """Find rows of the wrong width. Some programs leave off empty cells at the end, so only a rare one is suspect."""
    long, short = (tuple(widths.index[which].tolist()) for which in (widths > width, widths < width))
    if long:
        message = msg("There are more cells than the header's {width}.", width=width)
        remedy = msg("Put quotation marks round a cell that holds a {x!r}, or add the missing header.", x=separator)
        return [Finding("ragged", "blocking", message, remedy, file=file, rows=long)]
    if short and short[0] == widths.index[-1] and not _read_last_line(path).endswith((b"\r", b"\n")):
        message = msg("The file ends in the middle of this row's {width} cells: it seems to be cut off.", width=width)
        return [Finding("cut_off", "blocking", message, AGAIN, file=file, rows=short)]
    if 0 < len(short) < len(widths) / 10:
        message = msg("There are fewer cells than the header's {width}; the last ones are taken as empty.", width=width)
        return [Finding("ragged", "warning", message, msg("Check for a lost separator."), file=file, rows=short)]
    return []
