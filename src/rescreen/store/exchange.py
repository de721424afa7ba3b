"""The corner of the store through which a run and its workers pass values to each other."""

import hashlib
import pickle
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from rescreen.config.workspace import StoreOptions
from rescreen.disk import Folder, explain_disk_faults
from rescreen.errors import RescreenError
from rescreen.store.bucket import Bucket

PREFIX = "scratch/tiles"


@dataclass(frozen=True)
class Exchange:
    """The address of that corner, which can be sent to a worker.

    A value's key is the hash of its file, so nothing is unpickled that this run did not write.
    """

    private: Path
    options: StoreOptions

    def put(self, value: Any) -> str:
        data = pickle.dumps(value, protocol=5)
        key = hashlib.sha256(data).hexdigest()
        with explain_disk_faults(self.private):
            self._files.write(f"{PREFIX}/{key}", data)
        return key

    def get(self, key: str) -> Any:
        data = self._files.read(f"{PREFIX}/{key}")
        if data is None or hashlib.sha256(data).hexdigest() != key:
            raise RescreenError(
                "{file} is missing or damaged. "
                "Every worker must see the workspace under the same path, or the bucket in store.files.",
                file=f"{self._files.name}/{PREFIX}/{key}",
            )
        return pickle.loads(data)

    def clear(self) -> None:
        self._files.remove(PREFIX)

    @property
    def _files(self) -> Bucket | Folder:
        return _open_bucket(self.options.files, self.options.endpoint) if self.options.files else Folder(self.private)


_open_bucket = cache(Bucket)
