"""Files on a disk: one file, a geodatabase or shapefile as a zip, or a folder or pattern to drop files in."""

import glob
import os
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
from rescreen.sources.fetch.job import NO_DATA, Fetched, FetchError, Job
from rescreen.sources.fetch.newest import list_newest, split_dates
from rescreen.sources.table.encoding import read_chunks
from rescreen.sources.table.layers import list_logs

COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
UNFINISHED = re.compile(r"\.(part|partial|filepart|crdownload|download|tmp)$", re.I)
SETTLE_S = 1.0
TOGETHER_S = 30  # files that changed within this time were copied together
MAX_FILES = 9000  # a large canton's height model in tiles of 1 km²


class MissingPathError(UsageError):
    """A location on a disk holds no file."""


def fetch_path(job: Job, location: str, root: Path) -> list[Fetched]:
    text = expand_variables(location)
    path = root / Path(_read_file_url(text) if text.startswith("file:") else text).expanduser()
    if not path.exists() and "\\" in text:  # written on Windows
        path = root / text.replace("\\", "/")
    is_inside = Path(location).is_relative_to(root) and not VARIABLE.search(location)
    origin = Path(location).relative_to(root).as_posix() if is_inside else location
    if path.is_file() or _is_geodatabase(path):
        return [_copy(job, path, origin)]
    found = _list_dropped(job, path, root)
    return [_copy(job, one, f"{origin.rstrip('/')}/{one.name}" if path.is_dir() else origin) for one in found]


def _read_file_url(url: str) -> str:
    """Return a file URL's path. One with a host is a network share, and never the same path on this machine."""
    host, path = urlsplit(url)[1:3]
    return url2pathname(path if host in ("", "localhost") else f"/{host}{path}" if ":" in host else f"//{host}{path}")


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
    return found if job.takes_several else [_find_newest(job, found)]


def _find_newest(job: Job, paths: list[Path]) -> Path:
    """Return the newest file by the dates in the names. Copying renews a file's own date, so that counts last."""
    folder = os.path.commonpath([path.parent for path in paths])
    by_name = {path.relative_to(folder).as_posix(): path for path in paths}
    *others, last = sorted(list_newest(by_name), key=lambda name: _stamp(by_name[name])[0])
    if not others:
        return by_name[last]
    names, is_dated = list_some([last, *reversed(others)], 10), bool(split_dates(last)[1])
    is_apart = _stamp(by_name[last])[0] - _stamp(by_name[others[-1]])[0] > TOGETHER_S
    # The names gainsay it if another has a higher number, or no date and so may be the current one.
    is_gainsaid = any(
        _list_numbers(other) > _list_numbers(last) if bool(split_dates(other)[1]) == is_dated else is_dated
        for other in others
    )
    remedy = msg("Keep only the right one there, put the dates in their names, or name it in `location`.")
    if is_gainsaid or not is_apart:
        raise FetchError(msg("It is not certain which file is the newest: {names}.", names=names), remedy)
    job.warn("other_files", msg("Of {names}, the first is taken, as it was changed last.", names=names), remedy)
    return by_name[last]


def _list_numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", name)]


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
    return [path, *list_logs(path)]


def _stamp(path: Path) -> tuple[float, int]:
    """Return when a file last changed, and its size."""
    stats = [member.stat() for member in _list_members(path) if member.exists()]
    return max((stat.st_mtime for stat in stats), default=0), sum(stat.st_size for stat in stats)


def _copy(job: Job, path: Path, origin: str) -> Fetched:
    changed, size = _stamp(path)
    job.check_size(size)
    name = path.name.encode(errors="replace").decode()
    try:
        if _list_members(path) != [path] or path.suffix.lower() == ".shp":
            file = job.save(f"{name}.zip", read_chunks(archive := _pack(job, path)))
            archive.unlink()
        else:
            file = job.save(name, read_chunks(path))
    except PermissionError as error:
        remedy = msg("Close it in other programs, and check its permissions.")
        raise UsageError("{path}: this file may not be read. {remedy}", path=error.filename, remedy=remedy) from None
    if _stamp(path) != (changed, size):
        message = msg("{name} changed while it was being read.", name=name)
        raise FetchError(message, msg("Run again when it is complete."), wait_s=1)
    return file.model_copy(update={"origin": origin, "modified": datetime.fromtimestamp(changed, UTC)})


def _pack(job: Job, path: Path) -> Path:
    """Zip files that belong together. Without dates, permissions or compression, it is the same on every machine."""
    folder = f"{path.name.removesuffix('.gdb')}.gdb/" if path.is_dir() else ""
    with zipfile.ZipFile(target := job.name_scratch_file(), "w") as archive:
        for member in _list_members(path):
            info = zipfile.ZipInfo(folder + member.name)
            info.create_system, info.file_size = 3, member.stat().st_size
            with member.open("rb") as source, archive.open(info, "w") as packed:
                shutil.copyfileobj(source, packed)
    return target
