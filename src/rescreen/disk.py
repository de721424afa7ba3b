"""Files on a disk: their hashes, writing that survives a kill or a power cut, and faults as messages."""

import errno
import hashlib
import os
import shutil
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

from rescreen.errors import RescreenError
from rescreen.threads import map_together

T = TypeVar("T")
READ_ONLY = 0o444
HELD_S = 30 if os.name == "nt" else 0  # for which a virus scanner may hold a new file, so that Windows refuses it


def _await_access(action: Callable[[], T]) -> T:
    deadline = time.monotonic() + HELD_S
    while time.monotonic() < deadline:
        with suppress(PermissionError):
            return action()
        time.sleep(0.2)
    return action()


def digest_file(path: Path) -> str:
    with _await_access(lambda: path.open("rb")) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_files(folder: Path) -> dict[str, str]:
    """Hash every file in a folder, by its relative path."""
    names = list_files(folder)
    return dict(zip(names, map_together(lambda name: digest_file(folder / name), names), strict=True))


def list_files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


def seal(path: Path) -> None:
    """Bring a file onto the disk, and make it read-only."""
    with _await_access(lambda: path.open("rb+")) as file:
        os.fsync(file.fileno())
    path.chmod(path.stat().st_mode & READ_ONLY)


def move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if os.name == "nt" and target.is_file():
        target.chmod(stat.S_IWRITE)
    _await_access(lambda: source.replace(target))
    if os.name == "posix":
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def remove(path: Path) -> None:
    """Remove a file or folder, as far as that can be done."""
    for file in [path, *path.rglob("*")] if os.name == "nt" else ():  # which deletes no read-only file
        with suppress(OSError):
            file.chmod(stat.S_IWRITE)
    with suppress(OSError):
        path.unlink()
    shutil.rmtree(path, ignore_errors=True)


class Folder:
    """A folder on a disk, used as a `Bucket` is. Keys are paths inside it."""

    def __init__(self, path: Path, name: str = "") -> None:
        self.path, self.name = path, name or str(path)

    def read(self, key: str) -> bytes | None:
        return file.read_bytes() if (file := self.path / key).is_file() else None

    def write(self, key: str, data: bytes) -> None:
        """Write a file whole or not at all, also if two write it at once."""
        draft = self.path / f"{key}.{uuid4().hex}"
        draft.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            move(draft, self.path / key)
        finally:
            draft.unlink(missing_ok=True)

    def has(self, key: str) -> bool:
        return (self.path / key).is_file()

    def hash(self, key: str) -> str | None:
        return digest_file(file) if (file := self.path / key).is_file() else None

    def list_files(self, folder: str) -> list[str]:
        return list_files(self.path / folder)

    def remove(self, key: str) -> None:
        remove(self.path / key)


@contextmanager
def explain_disk_faults(root: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        place = Path(str(error.filename or root))
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise RescreenError(
                "The workspace's disk is full. Free some space and run again; no release was harmed."
            ) from None
        if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM) and place.is_relative_to(root):
            raise RescreenError(
                "The workspace is read-only, or another program holds {path}. "
                "Give this user write access, or close that program.",
                path=place,
            ) from None
        raise
