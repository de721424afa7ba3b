"""From a path to its tables. The format is told by the content, since a snapshot has no suffix."""

import errno
import gzip
import re
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory, mkdtemp

from rescreen.errors import DataError, RescreenError, UsageError, suggest
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.table import layers, osm
from rescreen.sources.table.delimited import read_delimited
from rescreen.sources.table.encoding import CHUNK_BYTES, read_chunks, recode
from rescreen.sources.table.geometry import NestingError
from rescreen.sources.table.interlis import read_interlis
from rescreen.sources.table.raw import FORMATS, RawTable, Search, check_limit, fold, refuse, refuse_size
from rescreen.sources.table.records import read_records
from rescreen.sources.table.workbook import read_workbook

SUFFIXES = ".csv .tsv .txt .xlsx .xlsm .xls .ods .parquet .geoparquet .json .geojson .gpkg .shp .xtf .pbf .zip .gz"
RIVAL_SHARE = 2 / 3  # of the chosen table's known headers
MACHINE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EACCES, errno.EROFS, errno.EMFILE, errno.EIO)


def read_tables(path: Path, file: str, search: Search) -> list[RawTable]:
    """Return every sheet, layer and packed table, or those that `search.sheet` names."""
    if not path.exists():
        raise UsageError("{path}: there is no such file. Check the path.", path=path)
    with TemporaryDirectory(prefix="rescreen-") as scratch:
        tables = _FileReader(search, Path(scratch)).open(path, file)
    if not tables:
        raise refuse(file, "empty", msg("There is no table in it."), FORMATS)
    return _keep_named(tables, file, search.sheet) if search.sheet else tables


def pick_table(tables: list[RawTable], search: Search) -> RawTable:
    """Return the table with the most known headers, and never guess between two."""
    scores = [(search.count_known(table.headers), not table.cells.empty) for table in tables]
    best = [table for table, score in zip(tables, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and all(max(scores)):
        message = msg("Several tables in it could be meant: {names}.", names=list_some(repr(one.sheet) for one in best))
        raise refuse(best[0].file, "ambiguous", message, msg("Name one with `sheet`."))
    if not max(scores)[0]:
        return max(best, key=lambda table: table.cells.size)
    # A sheet that lacks only a column or two may hold the newer year, or another supplier's rows.
    chosen, fewest = best[0], max(2, RIVAL_SHARE * max(scores)[0])
    others = [table for table in tables if table is not chosen and not table.cells.empty]
    rivals = [repr(table.sheet) for table in others if search.count_known(table.headers) >= fewest]
    if not rivals:
        return chosen
    message = msg("Only {name!r} is read, and not the similar {others}.", name=chosen.sheet, others=list_some(rivals))
    remedy = msg("Name the right one with `sheet`, or join their rows in one table.")
    finding = Finding("other_tables", "warning", message, remedy, file=chosen.file)
    return replace(chosen, findings=(*chosen.findings, finding))


def _keep_named(tables: list[RawTable], file: str, sheet: str) -> list[RawTable]:
    def list_names(table: RawTable) -> set[str]:
        parts = table.sheet.split("/")
        return {fold(name) for name in (table.sheet, *parts, *(part.rpartition(".")[0] for part in parts))}

    if named := [table for table in tables if fold(sheet) in list_names(table)]:
        return named
    names = [table.sheet for table in tables if table.sheet]
    hint = suggest(sheet, names) or msg(" It has {x}.", x=list_some(map(repr, names), 10) or msg("only one table"))
    message = msg("There is no sheet or layer '{name}'.{hint}", name=sheet, hint=hint)
    raise refuse(file, "sheet", message, msg("Mend or remove `sheet`."))


@contextmanager
def _tell_damage(file: str) -> Iterator[None]:
    """Refuse a damaged file, on which each library fails in its own ways, a Rust one even with a panic."""
    try:
        yield
    except (RescreenError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except NestingError:
        raise refuse_size(file, "geometries inside each other") from None
    except BaseException as error:
        is_panic = type(error).__name__ == "PanicException"
        if getattr(error, "errno", None) in MACHINE_FAULTS or not (is_panic or isinstance(error, Exception)):
            raise
        reason = re.sub(r"\S*rescreen-\S*", "it", " ".join(str(error).split()))[:120].rstrip(".")
        message = msg("The file is cut off, damaged or protected by a password ({reason}).", reason=reason)
        raise refuse(file, "damaged", message, msg("Fetch or save it again.")) from error


@dataclass
class _FileReader:
    """The reader of one file, with all that is packed in it."""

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
        if start.startswith(osm.PBF_START, 4):
            return [osm.read_extract(path, file, self.search, self._make_folder())]
        if start.startswith(b"%PDF"):
            raise refuse(file, "format", msg("This is a PDF document, not a table."), FORMATS)
        return self._open_text(recode(path, file, self.search.encoding, self._make_folder() / "text"), file)

    def _open_text(self, path: Path, file: str) -> list[RawTable]:
        start = next(read_chunks(path), b"")[:4000].decode("utf-8-sig", "ignore").lstrip().lower()
        if start.startswith("<") and re.search(r"<(!doctype html|html|head|body)\b", start):
            remedy = msg("Use the address of the file itself; this may be an error page or a login.")
            raise refuse(file, "html", msg("This is a web page (HTML), not data."), remedy)
        if start.startswith("<") and re.search(r"<(\w+:)?transfer\b", start):
            return read_interlis(path, file)
        if re.match(r"<[?!a-z]", start):
            raise refuse(file, "format", msg("This is XML, which is not read: {start!r}.", start=start[:80]), FORMATS)
        if re.match(r'\{\s*["}]|\[\s*([\[\]{]|$)', start):
            return [read_records(path, file)]
        return [read_delimited(path, file, self.search)]

    def _open_archive(self, path: Path, file: str, depth: int, is_zip: bool) -> list[RawTable]:
        folder = self._make_folder()
        if not is_zip:
            check_limit(file, "archives inside each other", depth)
            with gzip.open(path) as packed, (folder / "content").open("wb") as unpacked:
                while chunk := packed.read(CHUNK_BYTES):
                    self._count(file, unpacked.write(chunk))
            return self.open(folder / "content", file, depth)
        with zipfile.ZipFile(path) as archive:
            check_limit(file, "files in an archive", len(archive.infolist()))
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise refuse(file, "format", msg("The archive has a password."), msg("Supply it without one."))
            self._count(file, sum(member.file_size for member in archive.infolist()))  # none is read beyond its size
            if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & {*archive.namelist()}:
                return read_workbook(path, file, self.search)
            check_limit(file, "archives inside each other", depth)
            _unpack(archive, file, folder)
        return self._open_folder(folder, file, depth)

    def _count(self, file: str, size: int) -> None:
        self.unpacked += size
        check_limit(file, "bytes when unpacked", self.unpacked)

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
        """Open a packed file. Notes and metadata may fail; any other member that does may be the table."""
        try:
            return self.open(path, file, depth)
        except DataError as error:
            finding = error.findings[0]
            if finding.check in ("format", "empty", "quotes") and path.suffix.lower() in (".txt", ".json"):
                return []
            raise DataError(replace(finding, file=f"{finding.file} ({path.name})")) from None


def _unpack(archive: zipfile.ZipFile, file: str, folder: Path) -> None:
    """Write every member as a plain file, so that a link in the archive leads nowhere."""
    for member in archive.infolist():
        name = PureWindowsPath(member.filename)  # knows both kinds of slash, and drives
        if name.anchor or ".." in name.parts:
            message = msg("The archive's entry {name!r} would lie outside its folder.", name=member.filename)
            raise refuse(file, "archive", message, msg("Pack the files again, with plain names."))
        if not member.filename.endswith(("/", "\\")):
            target = folder.joinpath(*name.parts)
            target.parent.mkdir(parents=True, exist_ok=True)
            with archive.open(member) as packed, target.open("xb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
