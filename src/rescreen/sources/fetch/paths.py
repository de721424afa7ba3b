"""Files on a disk: one file, a geodatabase or shapefile as a zip, or a folder or pattern to drop files in."""

import glob
import re
import shutil
import time
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit
from urllib.request import url2pathname

from rescreen.config.section import VARIABLE, expand_variables
from rescreen.errors import UsageError, suggest
from rescreen.messages import list_some
from rescreen.sources.fetch.job import CHUNK_BYTES, Fetched, FetchError, Job, find_year

COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
NO_DATA = re.compile(
    r"^(\.|~|readme|licen[cs]e|liesmich|thumbs\.db$|desktop\.ini$)"
    r"|(~|-wal|-shm|\.(lock|bak|log|md|pdf|docx?|toml|qix|qmd|qml|sbn|sbx|shp\.xml|shx|prj|cpg))$",
    re.I,
)
UNFINISHED = re.compile(r"\.(part|partial|filepart|crdownload|download|tmp)$", re.I)
SETTLE_S = 1.0
MAX_FILES = 1000


class MissingPathError(UsageError):
    pass


class Stamp(NamedTuple):
    changed: float
    size: int


def fetch_path(job: Job, location: str, root: Path) -> list[Fetched]:
    text = expand_variables(location)
    path = root / Path(url2pathname(urlsplit(text).path) if text.startswith("file:") else text).expanduser()
    if not path.exists() and "\\" in text:  # written on Windows
        path = root / text.replace("\\", "/")
    origin = location if VARIABLE.search(location) else _shorten(location, root)
    if path.is_file() or _is_geodatabase(path):
        return [_copy(job, path, origin)]
    found = _list_dropped(job, path, root)
    return [_copy(job, one, f"{origin.rstrip('/')}/{one.name}" if path.is_dir() else origin) for one in found]


def _shorten(location: str, root: Path) -> str:
    path = Path(location)
    return path.relative_to(root).as_posix() if path.is_relative_to(root) else location


def _list_dropped(job: Job, path: Path, root: Path) -> list[Path]:
    found = [one for one in _match(path, root) if _is_data(one)]
    if len(found) > MAX_FILES:
        raise FetchError(f"It holds more than {MAX_FILES:,} files.", "Name the files with a narrower pattern.")
    if unfinished := _find_unfinished(found):
        names = list_some(one.name for one in unfinished)
        job.warn("unfinished_file", f"Left out as empty or still being copied: {names}.", "Run again later.")
    if not (found := [one for one in found if one not in unfinished]):
        near = suggest(path.name, (one.name for one in path.parent.glob("*"))) if not path.exists() else ""
        fault = "the folder holds no data file" if path.is_dir() else "there is no such file"
        raise MissingPathError(f"{path}: {fault}.{near} Check the location of sources.{job.role}.")
    return found if job.takes_several else [_find_newest(found)]


def _find_newest(paths: list[Path]) -> Path:
    """Copying gives an old file a new date, so years in the names come first, if all have one."""
    has_years = all(find_year(path.name) for path in paths)
    return max(paths, key=lambda path: (find_year(path.name) if has_years else 0, _stamp(path).changed, path.name))


def _match(path: Path, root: Path) -> list[Path]:
    """Folders that exist are taken literally, whatever signs their names hold."""
    if path.is_dir():
        return sorted(path.iterdir())
    base = next((parent for parent in path.parents if parent.is_dir()), root)
    names = glob.glob(str(path.relative_to(base)), root_dir=base, recursive=True)  # noqa: PTH207
    return sorted(base / name for name in names)


def _is_data(path: Path) -> bool:
    is_companion = path.suffix.lower() == ".dbf" and any(path.with_suffix(s).exists() for s in (".shp", ".SHP"))
    return (path.is_file() or _is_geodatabase(path)) and not is_companion and not NO_DATA.search(path.name)


def _is_geodatabase(path: Path) -> bool:
    return path.is_dir() and (path.suffix.lower() == ".gdb" or (path / "gdb").is_file())


def _find_unfinished(paths: list[Path]) -> list[Path]:
    """A file that was written to just now is watched for a moment."""
    before = {path: _stamp(path) for path in paths}
    if any(abs(time.time() - stamp.changed) < SETTLE_S for stamp in before.values()):
        time.sleep(SETTLE_S)
    return [p for p in paths if UNFINISHED.search(p.name) or not before[p].size or _stamp(p) != before[p]]


def _list_members(path: Path) -> list[Path]:
    if path.is_dir():
        return sorted(one for one in path.iterdir() if one.is_file() and not NO_DATA.search(one.name))
    if path.suffix.lower() == ".shp":
        siblings = (one for one in path.parent.iterdir() if one.stem.lower() == path.stem.lower())
        return sorted([path, *(one for one in siblings if one.suffix.lower() in COMPANIONS)])
    return [path]


def _stamp(path: Path) -> Stamp:
    stats = [member.stat() for member in _list_members(path) if member.exists()]
    return Stamp(max((stat.st_mtime for stat in stats), default=0), sum(stat.st_size for stat in stats))


def _copy(job: Job, path: Path, origin: str) -> Fetched:
    stamp = _stamp(path)
    job.check_size(stamp.size)
    name = path.name.encode(errors="replace").decode()
    try:
        if path.is_dir() or path.suffix.lower() == ".shp":
            file = job.save(f"{name}.zip", _read(archive := _pack(job, path)))
            archive.unlink()
        else:
            file = job.save(name, _read(path))
    except PermissionError as error:
        remedy = "Close it in other programs, and check its permissions."
        raise UsageError(f"{error.filename}: this file may not be read. {remedy}") from None
    if _stamp(path) != stamp:
        raise FetchError(f"{name} changed while it was being read.", "Run again when it is complete.")
    _warn_of_open_edits(job, path, name)
    return file.model_copy(update={"origin": origin, "modified": datetime.fromtimestamp(stamp.changed, UTC)})


def _warn_of_open_edits(job: Job, path: Path, name: str) -> None:
    """While a GeoPackage is open, even saved edits may stand only in the log beside it."""
    log = path.with_name(f"{path.name}-wal")
    if log.is_file() and log.stat().st_size:
        message = f"{name} is open in a program such as QGIS, so its latest edits may be missing."
        job.warn("open_file", message, "Close it there, and run again.")


def _read(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(CHUNK_BYTES), b"")


def _pack(job: Job, path: Path) -> Path:
    """Without dates, permissions or compression, the same files give the same zip on every machine."""
    folder = f"{path.name.removesuffix('.gdb')}.gdb/" if path.is_dir() else ""
    with zipfile.ZipFile(target := job.name_scratch_file(), "w") as archive:
        for member in _list_members(path):
            info = zipfile.ZipInfo(folder + member.name)
            info.create_system, info.file_size = 3, member.stat().st_size
            with member.open("rb") as source, archive.open(info, "w") as packed:
                shutil.copyfileobj(source, packed, CHUNK_BYTES)
    return target
