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
from uuid import uuid4

from rescreen.errors import RescreenError
from rescreen.messages import msg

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


def remove_folder(folder: Path) -> None:
    if os.name == "nt":  # which deletes no read-only file
        for name in list_files(folder):
            (folder / name).chmod(stat.S_IWRITE)
    shutil.rmtree(folder, ignore_errors=True)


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

    def hash(self, key: str) -> str | None:
        return digest_file(file) if (file := self.path / key).is_file() else None

    def list_files(self, folder: str) -> list[str]:
        return list_files(self.path / folder)

    def remove_folder(self, folder: str) -> None:
        remove_folder(self.path / folder)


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
            message = msg(
                "The workspace is read-only: {path} cannot be written. Give this user write access.", path=place
            )
            raise RescreenError(message) from None
        raise
