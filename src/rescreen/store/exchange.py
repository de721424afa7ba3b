"""The corner of the store through which a run and its workers pass values to each other."""

import hashlib
import pickle
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from rescreen.config.workspace import StoreOptions
from rescreen.disk import explain_disk_faults, remove_folder
from rescreen.errors import RescreenError
from rescreen.store.bucket import Bucket

PREFIX = "scratch/tiles"


@dataclass(frozen=True)
class Exchange:
    """A value's key is the hash of its file, so nothing is unpickled that this run did not write.

    It is an address and no more, so that it can be sent to a worker.
    """

    private: Path
    options: StoreOptions

    def put(self, value: Any) -> str:
        data = pickle.dumps(value, protocol=5)
        key = hashlib.sha256(data).hexdigest()
        if self._bucket:
            self._bucket.write(f"{PREFIX}/{key}", data)
        else:  # a tile may run twice at once, and the first result must stay whole
            with explain_disk_faults(self.private), tempfile.TemporaryDirectory(dir=self._folder) as folder:
                Path(folder, key).write_bytes(data)
                Path(folder, key).replace(self._folder / key)
        return key

    def get(self, key: str) -> Any:
        if self._bucket:
            place, data = self._bucket.name, self._bucket.read(f"{PREFIX}/{key}")
        else:
            file = self._folder / key
            place, data = str(self.private), file.read_bytes() if file.is_file() else None
        if data is None or hashlib.sha256(data).hexdigest() != key:
            raise RescreenError(
                f"{place}/{PREFIX}/{key} is missing or damaged. "
                "Every worker must see the workspace under the same path, or the bucket in store.files."
            )
        return pickle.loads(data)

    def open(self) -> None:
        """Start empty, whatever a killed run has left. Only the holder of the store's lock may call this."""
        self.clear()
        self._folder.mkdir(parents=True, exist_ok=True)

    def clear(self) -> None:
        remove_folder(self._folder)
        if self._bucket:
            for name in self._bucket.list_files(PREFIX):
                self._bucket.remove(f"{PREFIX}/{name}")

    @property
    def _folder(self) -> Path:
        return self.private / PREFIX

    @property
    def _bucket(self) -> Bucket | None:
        return _open_bucket(self.options.files, self.options.endpoint) if self.options.files else None


_open_bucket = cache(Bucket)
