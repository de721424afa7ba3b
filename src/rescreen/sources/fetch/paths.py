"""Files on a disk: one file, a geodatabase or shapefile as a zip, or a folder or pattern to drop files in."""

import glob
import re
import shutil
import time
import zipfile
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from rescreen.config.section import VARIABLE, expand_variables
from rescreen.errors import UsageError, suggest
from rescreen.messages import list_some, msg
from rescreen.sources.fetch.job import Fetched, FetchError, Job, find_year
from rescreen.sources.table.encoding import read_chunks

COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
NO_DATA = re.compile(
    r"^(\.|~|readme|licen[cs]e|liesmich|thumbs\.db$|desktop\.ini$)"
    r"|(~|-wal|-shm|\.(lock|bak|log|md|pdf|docx?|toml|qix|qmd|qml|sbn|sbx|shp\.xml|shx|prj|cpg|tfw|ovr|aux\.xml))$",
    re.I,
)
UNFINISHED = re.compile(r"\.(part|partial|filepart|crdownload|download|tmp)$", re.I)
SETTLE_S = 1.0
MAX_FILES = 9000  # a large canton's height model in tiles of 1 km²


class MissingPathError(UsageError):
    """A location on a disk holds no file."""


def fetch_path(job: Job, location: str, root: Path) -> list[Fetched]:
    text = expand_variables(location)
    path = root / Path(url2pathname(urlsplit(text).path) if text.startswith("file:") else text).expanduser()
    if not path.exists() and "\\" in text:  # written on Windows
        path = root / text.replace("\\", "/")
    is_inside = Path(location).is_relative_to(root) and not VARIABLE.search(location)
    origin = Path(location).relative_to(root).as_posix() if is_inside else location
    if path.is_file() or _is_geodatabase(path):
        return [_copy(job, path, origin)]
    found = _list_dropped(job, path, root)
    return [_copy(job, one, f"{origin.rstrip('/')}/{one.name}" if path.is_dir() else origin) for one in found]


def _list_dropped(job: Job, path: Path, root: Path) -> list[Path]:
    found = [one for one in _match(path, root) if _is_data(one)]
    if len(found) > MAX_FILES:
        message = msg("It holds more than {limit:,} files.", limit=MAX_FILES)
        raise FetchError(message, msg("Name the files with a narrower pattern."))
    if unfinished := _find_unfinished(found):
        message = msg("Left out as empty or still being copied: {x}.", x=list_some(one.name for one in unfinished))
        job.warn("unfinished_file", message, msg("Run again later."))
    if not (found := [one for one in found if one not in unfinished]):
        near = suggest(path.name, (one.name for one in path.parent.glob("*"))) if not path.exists() else ""
        fault = msg("the folder holds no data file") if path.is_dir() else msg("there is no such file")
        remedy = msg("Check the location of sources.{role}.", role=job.role)
        raise MissingPathError(msg("{path}: {fault}.{near} {remedy}", path=path, fault=fault, near=near, remedy=remedy))
    return found if job.takes_several else [_find_newest(found)]


def _find_newest(paths: list[Path]) -> Path:
    """Return the newest file. Copying renews a file's date, so years in the names come first, if all have one."""
    has_years = all(find_year(path.name) for path in paths)
    return max(paths, key=lambda path: (find_year(path.name) if has_years else 0, _stamp(path)[0], path.name))


def _match(path: Path, root: Path) -> list[Path]:
    """List what a pattern names. Folders that exist are taken literally, whatever signs their names hold."""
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
    """List the files that are still being written. One that has just changed is watched for a moment."""
    before = {path: _stamp(path) for path in paths}
    if any(abs(time.time() - changed) < SETTLE_S for changed, _ in before.values()):
        time.sleep(SETTLE_S)
    return [p for p in paths if UNFINISHED.search(p.name) or not before[p][1] or _stamp(p) != before[p]]


def _list_members(path: Path) -> list[Path]:
    if path.is_dir():
        return sorted(one for one in path.iterdir() if one.is_file() and not NO_DATA.search(one.name))
    if path.suffix.lower() == ".shp":
        siblings = (one for one in path.parent.iterdir() if one.stem.lower() == path.stem.lower())
        return sorted([path, *(one for one in siblings if one.suffix.lower() in COMPANIONS)])
    return [path]


def _stamp(path: Path) -> tuple[float, int]:
    """Return when a file last changed, and its size."""
    stats = [member.stat() for member in _list_members(path) if member.exists()]
    return max((stat.st_mtime for stat in stats), default=0), sum(stat.st_size for stat in stats)


def _copy(job: Job, path: Path, origin: str) -> Fetched:
    changed, size = _stamp(path)
    job.check_size(size)
    name = path.name.encode(errors="replace").decode()
    try:
        if path.is_dir() or path.suffix.lower() == ".shp":
            file = job.save(f"{name}.zip", read_chunks(archive := _pack(job, path)))
            archive.unlink()
        else:
            file = job.save(name, read_chunks(path))
    except PermissionError as error:
        remedy = msg("Close it in other programs, and check its permissions.")
        raise UsageError("{path}: this file may not be read. {remedy}", path=error.filename, remedy=remedy) from None
    if _stamp(path) != (changed, size):
        message = msg("{name} changed while it was being read.", name=name)
        raise FetchError(message, msg("Run again when it is complete."))
    if (log := path.with_name(f"{path.name}-wal")).is_file() and log.stat().st_size:
        message = msg("{name} is open in a program such as QGIS, so its latest edits may be missing.", name=name)
        job.warn("open_file", message, msg("Close it there, and run again."))
    return file.model_copy(update={"origin": origin, "modified": datetime.fromtimestamp(changed, UTC)})


def _pack(job: Job, path: Path) -> Path:
    """Zip a folder or a shapefile. Without dates, permissions or compression, it is the same on every machine."""
    folder = f"{path.name.removesuffix('.gdb')}.gdb/" if path.is_dir() else ""
    with zipfile.ZipFile(target := job.name_scratch_file(), "w") as archive:
        for member in _list_members(path):
            info = zipfile.ZipInfo(folder + member.name)
            info.create_system, info.file_size = 3, member.stat().st_size
            with member.open("rb") as source, archive.open(info, "w") as packed:
                shutil.copyfileobj(source, packed)
    return target
