"""From a path to its tables. The format is told by the content, since a snapshot has no suffix."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from rescreen.errors import DataError, RescreenError, UsageError, suggest
from rescreen.findings import Finding
from rescreen.messages import list_some
from rescreen.sources.table import archive, layers
from rescreen.sources.table.delimited import read_delimited
from rescreen.sources.table.encoding import read_chunks, recode
from rescreen.sources.table.limits import check_limit
from rescreen.sources.table.raw import FORMATS, RawTable, Search, fold, refuse
from rescreen.sources.table.records import read_records
from rescreen.sources.table.workbook import read_workbook

SUFFIXES = ".csv .tsv .txt .xlsx .xlsm .xls .ods .parquet .geoparquet .json .geojson .gpkg .shp .zip .gz"
RIVAL_SHARE = 2 / 3  # of the chosen table's known headers
MACHINE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EACCES, errno.EROFS, errno.EMFILE, errno.EIO)


def read_tables(path: Path, file: str, search: Search) -> list[RawTable]:
    """Return every sheet, layer and packed table, or those that `search.sheet` names."""
    if not path.exists():
        raise UsageError(f"{path}: there is no such file. Check the path.")
    with TemporaryDirectory(prefix="rescreen-") as scratch:
        tables = _Opener(search, Path(scratch)).open(path, file)
    if not tables:
        raise refuse(file, "empty", "There is no table in it.", FORMATS)
    return _keep_named(tables, file, search.sheet) if search.sheet else tables


def pick_table(tables: list[RawTable], search: Search) -> RawTable:
    """Return the table with the most known headers, and never guess between two."""
    scores = [(search.count_known(table.headers), not table.cells.empty) for table in tables]
    best = [table for table, score in zip(tables, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and all(max(scores)):
        message = f"Several tables in it could be meant: {list_some(repr(table.sheet) for table in best)}."
        raise refuse(best[0].file, "ambiguous", message, "Name one with `sheet`.")
    if not max(scores)[0]:
        return max(best, key=lambda table: table.cells.size)
    return _warn_of_rivals(best[0], tables, search)


def _warn_of_rivals(chosen: RawTable, tables: list[RawTable], search: Search) -> RawTable:
    """A sheet that lacks only a column or two may hold the newer year, or another supplier's rows."""
    fewest = max(2, RIVAL_SHARE * search.count_known(chosen.headers))
    others = [table for table in tables if table is not chosen and not table.cells.empty]
    rivals = [repr(table.sheet) for table in others if search.count_known(table.headers) >= fewest]
    if not rivals:
        return chosen
    message = f"Only {chosen.sheet!r} is read, and not the similar {list_some(rivals)}."
    remedy = "Name the right one with `sheet`, or join their rows in one table."
    finding = Finding("other_tables", "warning", message, remedy, file=chosen.file)
    return replace(chosen, findings=(*chosen.findings, finding))


def _keep_named(tables: list[RawTable], file: str, sheet: str) -> list[RawTable]:
    def list_names(table: RawTable) -> set[str]:
        parts = table.sheet.split("/")
        return {fold(name) for name in (table.sheet, *parts, *(part.rpartition(".")[0] for part in parts))}

    if named := [table for table in tables if fold(sheet) in list_names(table)]:
        return named
    names = [table.sheet for table in tables if table.sheet]
    hint = suggest(sheet, names) or f" It has {list_some(map(repr, names), 10) or 'only one table'}."
    raise refuse(file, "sheet", f"There is no sheet or layer '{sheet}'.{hint}", "Mend or remove `sheet`.")


@contextmanager
def _tell_damage(file: str) -> Iterator[None]:
    """Each library fails in its own ways on a damaged file, a Rust one even with a panic."""
    try:
        yield
    except (RescreenError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        is_panic = type(error).__name__ == "PanicException"
        if getattr(error, "errno", None) in MACHINE_FAULTS or not (is_panic or isinstance(error, Exception)):
            raise
        reason = re.sub(r"\S*rescreen-\S*", "it", " ".join(str(error).split()))[:120].rstrip(".")
        message = f"The file is cut off, damaged or protected by a password ({reason})."
        raise refuse(file, "damaged", message, "Fetch or save it again.") from error


@dataclass
class _Opener:
    search: Search
    scratch: Path
    unpacked: int = 0

    def open(self, path: Path, file: str, depth: int = 0) -> list[RawTable]:
        with _tell_damage(file):
            return self._open_folder(path, file, depth) if path.is_dir() else self._open_file(path, file, depth)

    def _make_folder(self) -> Path:
        return Path(mkdtemp(dir=self.scratch))

    def _open_file(self, path: Path, file: str, depth: int) -> list[RawTable]:
        check_limit(file, "bytes when unpacked", path.stat().st_size)
        start = next(read_chunks(path), b"")
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b")):
            return self._open_archive(path, file, depth + 1, is_zip=start[:2] == b"PK")
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return read_workbook(path, file, self.search)
        if start.startswith(b"PAR1\x15"):
            return [layers.read_parquet(path, file, self.search)]
        if start.startswith(b"SQLite format 3\0"):
            return layers.read_geopackage(path, file, self.search, self._make_folder())
        if start.startswith(b"\0\0\x27\x0a"):
            return layers.read_shapefile(path, file, self.search, self._make_folder())
        if start.startswith(b"%PDF"):
            raise refuse(file, "format", "This is a PDF document, not a table.", FORMATS)
        return [self._open_text(recode(path, file, self.search.encoding, self._make_folder() / "text"), file)]

    def _open_text(self, path: Path, file: str) -> RawTable:
        start = next(read_chunks(path), b"")[:4000].decode("utf-8-sig", "ignore").lstrip().lower()
        if start.startswith("<") and re.search(r"<(!doctype html|html|head|body)\b", start):
            remedy = "Use the address of the file itself; this may be an error page or a login."
            raise refuse(file, "html", "This is a web page (HTML), not data.", remedy)
        if re.match(r"<[?!a-z]", start):
            raise refuse(file, "format", f"This is XML, which is not read: {start[:80]!r}.", FORMATS)
        if re.match(r'\{\s*["}]|\[\s*([\[\]{]|$)', start):
            return read_records(path, file)
        return read_delimited(path, file, self.search)

    def _open_archive(self, path: Path, file: str, depth: int, is_zip: bool) -> list[RawTable]:
        folder = self._make_folder()
        if is_zip:
            self.unpacked += archive.measure_zip(path, file)
            check_limit(file, "bytes when unpacked", self.unpacked)
            if archive.is_workbook(path):
                return read_workbook(path, file, self.search)
        check_limit(file, "archives inside each other", depth)
        if is_zip:
            archive.unpack_zip(path, file, folder)
            return self._open_folder(folder, file, depth)
        archive.unpack_gzip(path, file, folder / "content", self.unpacked)
        self.unpacked += (folder / "content").stat().st_size
        return self.open(folder / "content", file, depth)

    def _open_folder(self, folder: Path, file: str, depth: int) -> list[RawTable]:
        if any(folder.glob("a*.gdbtable")):
            return layers.read_geodatabase(folder, file, self.search, self._make_folder())
        tables = []
        for path in sorted(folder.iterdir()):
            if path.name.startswith((".", "~$", "__MACOSX")) or (path.is_symlink() and path.is_dir()):
                continue
            if path.is_dir() or path.suffix.lower() in SUFFIXES.split():
                found = self._open_member(path, file, depth)
                tables += [replace(one, sheet=f"{path.name}/{one.sheet}".rstrip("/")) for one in found]
        return tables

    def _open_member(self, path: Path, file: str, depth: int) -> list[RawTable]:
        """Notes and metadata lie beside many a table. Any other member that fails may be the table."""
        try:
            return self.open(path, file, depth)
        except DataError as error:
            finding = error.findings[0]
            if finding.check in ("format", "empty", "quotes") and path.suffix.lower() in (".txt", ".json"):
                return []
            raise DataError(replace(finding, file=f"{finding.file} ({path.name})")) from None
