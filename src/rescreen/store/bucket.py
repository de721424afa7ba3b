"""An S3 bucket that holds snapshots, releases and the anchor. The workspace then has working copies."""

import errno
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rescreen.config.secrets import mask_url, redact, split_login
from rescreen.config.section import expand_variables
from rescreen.errors import RescreenError, UsageError

BLOCK_BYTES = 16 * 2**20


class Bucket:
    """A folder on S3. Keys are paths inside it."""

    def __init__(self, url: str, endpoint: str | None) -> None:
        import fsspec

        self.name, self._settings = mask_url(url).rstrip("/"), [url, endpoint or ""]
        address, login = split_login(url)
        self._root = address.removeprefix("s3://").strip("/")
        if not address.startswith("s3://") or not self._root:
            raise UsageError("rescreen.toml, store.files: write it like 's3://bucket/folder'.")
        try:
            self._s3 = fsspec.filesystem(
                "s3",
                key=login and login[0],
                secret=login and login[1],
                endpoint_url=expand_variables(endpoint) if endpoint else None,
                use_listings_cache=False,
                skip_instance_cache=True,
                default_block_size=BLOCK_BYTES,
            )
        except ImportError:
            raise UsageError("Files on S3 need a driver. Install 'rescreen[s3]'.") from None

    def read(self, key: str) -> bytes | None:
        with self._reach(key) as path:
            return self._s3.cat_file(path) if self.has(key) else None

    def write(self, key: str, data: bytes) -> None:
        with self._reach(key) as path:
            self._s3.pipe_file(path, data)

    def has(self, key: str) -> bool:
        """Say whether a file exists. The library's `exists` would take a refusal for absence."""
        with self._reach(key) as path:
            try:
                return bool(self._s3.info(path)["type"] == "file")
            except FileNotFoundError:
                return False

    def hash(self, key: str) -> str | None:
        if not self.has(key):
            return None
        with self._reach(key) as path, self._s3.open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def list_files(self, folder: str) -> list[str]:
        with self._reach(folder) as path:
            return sorted(name[len(path) + 1 :] for name in self._s3.find(path) if not name.endswith("/"))

    def upload(self, file: Path, key: str) -> None:
        with self._reach(key) as path:
            self._s3.put_file(str(file), path, chunksize=BLOCK_BYTES, max_concurrency=2)

    def download(self, key: str, file: Path) -> None:
        file.parent.mkdir(parents=True, exist_ok=True)
        with self._reach(key) as path:
            self._s3.get_file(path, str(file))

    def remove(self, key: str) -> None:
        """Remove a file or folder."""
        with self._reach(key) as path:
            for name in self._s3.find(path):
                self._s3.rm_file(name)

    @contextmanager
    def _reach(self, key: str) -> Iterator[str]:
        try:
            yield f"{self._root}/{key}"
        except Exception as error:  # s3fs, botocore and aiohttp have no kind of error in common
            is_local = isinstance(error, OSError) and (error.filename or error.errno == errno.ENOSPC)
            if is_local or isinstance(error, RescreenError):
                raise
            cause = redact(str(error) or type(error).__name__, self._settings).rstrip(".")
            raise RescreenError(
                "{file} cannot be used: {cause}. Check the bucket, its endpoint and the keys.",
                file=f"{self.name}/{key}",
                cause=cause,
            ) from None
