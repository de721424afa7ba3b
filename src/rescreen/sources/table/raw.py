"""A table as its file holds it, what the caller is looking for in it, and how much the reader takes."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time
from functools import lru_cache

import pandas as pd

from rescreen.errors import DataError
from rescreen.findings import Finding
from rescreen.messages import msg

UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
MANY_COLUMNS = 60
CUT_LENGTH = 10  # of a shapefile's headers
AGAIN = msg("Fetch or export the file again.")
FORMATS = msg("Supply CSV, xlsx, Parquet, JSON, GeoJSON, GeoPackage, a shapefile or a geodatabase, or a zip of one.")
LIMITS: dict[str, int] = {  # each well above the national files
    msg("bytes when unpacked"): 4_000_000_000,
    msg("bytes of JSON"): 1_000_000_000,
    msg("bytes in one line"): 16_000_000,
    msg("rows"): 20_000_000,
    msg("columns"): 5_000,
    msg("cells in a sheet"): 50_000_000,
    msg("files in an archive"): 5_000,
    msg("geometries inside each other"): 20,
    msg("archives inside each other"): 3,
}


@dataclass(frozen=True, eq=False)
class RawTable:
    """Cells under unique headers. The index counts rows as a spreadsheet does, or features from 1."""

    file: str
    cells: pd.DataFrame
    sheet: str = ""  # the sheet, layer or file in an archive
    crs: str | None = None  # as declared
    findings: tuple[Finding, ...] = ()  # they count only if this table is used
    decimal: str | None = None  # where the format fixes it
    prefers_point: bool = True  # false where 1.234 may well be a thousand and more
    unread: tuple[str, ...] = ()  # headers of a big or wide file's columns that nobody asked for
    units: Mapping[str, str] = field(default_factory=dict)  # header → what a row of units says under it
    column_findings: tuple[Finding, ...] = ()  # each counts only if its column is used

    @property
    def headers(self) -> list[str]:
        return [*self.cells.columns, *self.unread]


@dataclass(frozen=True)
class Search:
    """What is sought in a file. Without `knows`, which tells the headers, every cell is given as text."""

    knows: Callable[[str], bool] | None = None
    sheet: str | None = None
    encoding: str | None = None
    keeps_all: bool = False
    as_in_0_2: bool = False  # see ReadOptions

    def count_known(self, cells: Iterable[object]) -> int:
        return sum(map(self.knows, {cell for cell in cells if isinstance(cell, str)})) if self.knows else 0

    def select(self, headers: list[str], is_big: bool) -> list[int]:
        """Return the positions worth reading. The first column may hold notes and the label of a total."""
        if self.knows is None or self.keeps_all or not (is_big or len(headers) > MANY_COLUMNS):
            return list(range(len(headers)))
        return [at for at, header in enumerate(headers) if at == 0 or self.knows(header)]


def refuse(file: str, check: str, message: str, remedy: str, rows: tuple[int, ...] = ()) -> DataError:
    return DataError(Finding(check, "blocking", message, remedy, file=file, rows=rows))


def check_limit(file: str, what: str, amount: int) -> None:
    if amount > LIMITS[what]:
        raise refuse_size(file, what)


def refuse_size(file: str, what: str) -> DataError:
    message = msg("This is beyond the limit of {limit:,} {what}.", limit=LIMITS[what], what=msg(what))
    return refuse(file, "limit", message, msg("Check that it is the right file, and supply only what is needed."))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Reduce a header or a word to what stays the same however it is spelt."""
    text = unicodedata.normalize("NFC", text).casefold().translate(UMLAUTS)
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text))


def cut_header(header: str) -> set[str]:
    """Return what a shapefile leaves of a long header, folded. It counts bytes or letters, and may join words."""
    ways = (header, header.replace(" ", ""), header.encode()[:CUT_LENGTH].decode(errors="ignore"))
    return {fold(way[:CUT_LENGTH]) for way in ways} - {fold(header)} if header[:1] != "^" else set()


def write_cell(cell: object) -> str:
    """Spell a typed cell as a person would: a whole number without `.0`, a day without midnight."""
    if isinstance(cell, str):
        return cell
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return str(cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell)


def write_cells(cells: pd.Series) -> pd.Series:
    """Return a column as trimmed text, in which an empty cell is ''."""
    if not isinstance(cells.dtype, pd.StringDtype):
        cells = pd.Series([write_cell(cell) for cell in cells.tolist()], cells.index, dtype="str")
    return cells.fillna("").str.strip()
