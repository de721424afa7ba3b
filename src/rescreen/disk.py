"""Files on a disk: their hashes, writing that survives a kill or a power cut, and faults as messages."""

import errno
import hashlib
import os
import shutil
import stat
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from rescreen.errors import RescreenError

READ_ONLY = 0o444


def digest_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_files(folder: Path) -> dict[str, str]:
    """Hash every file in a folder, by its relative path."""
    names = list_files(folder)
    with ThreadPoolExecutor() as pool:
        return dict(zip(names, pool.map(lambda name: digest_file(folder / name), names), strict=True))


def list_files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


def seal(path: Path) -> None:
    """Bring a file onto the disk, and make it read-only."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())
    path.chmod(path.stat().st_mode & READ_ONLY)


def move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if os.name == "nt" and target.is_file():
        target.chmod(stat.S_IWRITE)
    source.replace(target)
    if os.name == "posix":
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def write_atomically(path: Path, data: bytes) -> None:
    draft = path.with_name(f"{path.name}.new")
    with draft.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    move(draft, path)


def remove_folder(folder: Path) -> None:
    if os.name == "nt":  # which deletes no read-only file
        for name in list_files(folder):
            (folder / name).chmod(stat.S_IWRITE)
    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def explain_disk_faults(root: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        place = Path(str(error.filename or root))
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            message = "The workspace's disk is full. Free some space and run again; no release was harmed."
        elif error.errno in (errno.EROFS, errno.EACCES, errno.EPERM) and place.is_relative_to(root):
            message = f"The workspace is read-only: {place} cannot be written. Give this user write access."
        else:
            raise
        raise RescreenError(message) from None
