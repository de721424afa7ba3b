"""Results of steps, kept on disk between runs. The folder may be deleted at any time."""

import contextlib
import hashlib
import io
import logging
import os
import pickle
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import pyarrow as pa
import xxhash

import rescreen
from rescreen.digest import digest, list_versions
from rescreen.disk import remove
from rescreen.reuse import key_step

log = logging.getLogger(__name__)
T = TypeVar("T")
HASH_BYTES = 16
CODEC = "lz4"  # results shrink to a third, in less time than a disk needs for the rest
MOST_BYTES = 3_000_000_000


class DiskCache:
    """A `Reuse` that remembers in memory, and on disk unless it is told only to read."""

    def __init__(self, folder: Path, is_writing: bool = True) -> None:
        self.folder = folder
        self.computed = self.reused = 0
        self._is_writing, self._is_holding = is_writing, True
        self._results: dict[str, Any] = {}
        self._alive = WeakValueDictionary[str, Any]()  # what callers still hold is never loaded a second time
        self._used: dict[str, Lock] = {}
        # Files are named for this very installation, so a pickle in someone else's workspace is never opened.
        installed = Path(rescreen.__file__).stat()
        self._salt = digest(installed.st_ino, installed.st_ctime_ns, list_versions())

    def __call__(self, function: Callable[..., T], /, *arguments: Any) -> T:
        key = digest(self._salt, key_step(function, arguments))
        with self._used.setdefault(key, Lock()):  # a thread that wants the same result waits for it
            if key in self._results:
                return self._results[key]
            if (result := self._alive.get(key)) is None:
                result = self._load_or_compute(self.folder / key, function, arguments)
            with contextlib.suppress(TypeError):  # such as bytes, to which nothing can point weakly
                self._alive[key] = result
            if self._is_holding:
                self._results[key] = result
            return result

    @contextlib.contextmanager
    def pause_writing(self) -> Iterator[None]:
        was_writing, self._is_writing = self._is_writing, False
        try:
            yield
        finally:
            self._is_writing = was_writing

    @contextlib.contextmanager
    def pause_holding(self) -> Iterator[None]:
        """Forget what is in memory, and keep the block's results on disk alone."""
        self._results.clear()
        was_holding, self._is_holding = self._is_holding, False
        try:
            yield
        finally:
            self._is_holding = was_holding

    def prune(self) -> None:
        """Delete the results used longest ago, once the folder has grown too large."""
        total = 0
        with contextlib.suppress(OSError):
            for file in sorted(self.folder.iterdir(), key=lambda file: -file.stat().st_mtime):
                total += file.stat().st_size
                if total > MOST_BYTES and file.name not in self._used:
                    file.unlink()

    def _load_or_compute(self, path: Path, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        if getattr(function, "is_quick", False):
            return function(*arguments)
        start, name = time.perf_counter(), f"{function.__module__.removeprefix('rescreen.')}.{function.__name__}"
        with contextlib.suppress(OSError, pickle.UnpicklingError):
            result, size = _load(path), path.stat().st_size
            self.reused += 1
            log.info("reused %s: %d bytes in %.2f s", name, size, time.perf_counter() - start)
            return result
        result, size = function(*arguments), 0
        self.computed += 1
        try:
            size = _save(path, result) if self._is_writing else 0
        except OSError:  # it is computed again, and its torso must not take the room of the release
            remove(path)
        log.info("computed %s in %.2f s, and kept %d bytes", name, time.perf_counter() - start, size)
        return result


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        if file.read(HASH_BYTES) != _hash_rest(file):
            raise pickle.UnpicklingError(path)  # damaged, or cut off by a kill
        file.seek(HASH_BYTES)
        with io.BufferedReader(pa.CompressedInputStream(file, CODEC)) as stream:
            result = pickle.load(stream)
    with contextlib.suppress(OSError):
        os.utime(path)
    return result


def _save(path: Path, result: Any) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)  # whoever reads it just now keeps the file that was checked
    with path.open("xb") as file:  # straight to the file, so as to make no copy
        file.seek(HASH_BYTES)
        with pa.CompressedOutputStream(file, CODEC) as stream:
            pickle.dump(result, stream, protocol=5)
    with path.open("r+b") as file:
        checksum = _hash_rest(file)
        file.seek(0)
        file.write(checksum)
    return path.stat().st_size


def _hash_rest(file: Any) -> bytes:
    file.seek(HASH_BYTES)
    return hashlib.file_digest(file, xxhash.xxh3_128).digest()
