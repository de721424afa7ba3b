"""The folders under releases/, and their originals in the bucket if there is one."""

import errno
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from rescreen.disk import digest_file, list_files, move, remove, seal
from rescreen.errors import RescreenError
from rescreen.store.bucket import Bucket

LAST_FILE = "release.json"  # a bucket cannot move a folder, so there a release counts once this is in


def name_folder(number: int) -> str:
    return f"releases/{number:04d}"


class ReleaseFolders:
    def __init__(self, root: Path, scratch: Path, bucket: Bucket | None) -> None:
        self._root, self._scratch, self._bucket = root, scratch, bucket

    def list_numbers(self) -> set[int]:
        names = [path.name for path in (self._root / "releases").glob("*")]
        if self._bucket:
            names += [name.removesuffix(f"/{LAST_FILE}") for name in self._bucket.list_files("releases")]
        return {int(name) for name in names if name.isdecimal() and name == f"{int(name):04d}"}

    def has(self, number: int) -> bool:
        folder = name_folder(number)
        return self._bucket.has(f"{folder}/{LAST_FILE}") if self._bucket else (self._root / folder).is_dir()

    def place(self, staging: Path, number: int) -> None:
        folder = name_folder(number)
        if self._bucket:
            self._bucket.remove(folder)  # what a killed run has left
            for name in sorted(list_files(staging), key=lambda name: name == LAST_FILE):
                self._bucket.upload(staging / name, f"{folder}/{name}")
        _move_folder(staging, self._root / folder)

    def locate(self, number: int, files: Mapping[str, str]) -> Path:
        folder = name_folder(number)
        if self._bucket and not (self._root / folder).is_dir():
            self._download(self._bucket, folder, files)
        if not (self._root / folder).is_dir():
            raise RescreenError("{folder} is missing. Restore it from a backup.", folder=folder)
        return self._root / folder

    def _download(self, bucket: Bucket, folder: str, files: Mapping[str, str]) -> None:
        self._scratch.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self._scratch) as scratch:
            staging = Path(scratch) / "release"
            for name, sha256 in files.items():
                if is_inside := (staging / name).resolve().is_relative_to(staging.resolve()):
                    bucket.download(f"{folder}/{name}", staging / name)
                if not is_inside or digest_file(staging / name) != sha256:
                    raise RescreenError(
                        "{file} is damaged. Restore it from a backup.", file=f"{bucket.name}/{folder}/{name}"
                    )
                seal(staging / name)
            _move_folder(staging, self._root / folder)


def _move_folder(staging: Path, target: Path) -> None:
    try:
        move(staging, target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        # releases/ is on a disk of its own, so the copy is made there first, out of sight.
        hidden = target.with_name(".incoming")
        remove(hidden)
        shutil.copytree(staging, hidden, copy_function=lambda old, new: seal(Path(shutil.copyfile(old, new))))
        move(hidden, target)
