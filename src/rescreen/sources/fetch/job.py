"""What every fetcher is given, and what it gives back."""

import hashlib
import re
import threading
import uuid
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, Field

from rescreen.config.fetching import FetchOptions
from rescreen.config.secrets import redact
from rescreen.findings import Finding
from rescreen.messages import msg

NO_DATA = re.compile(
    r"^(\.|~|readme|licen[cs]e|liesmich|thumbs\.db$|desktop\.ini$)"
    r"|(~|-wal|-shm|-journal|\.(lock|bak|log|md|pdf|docx?|pptx?|toml|msg|eml|lnk|url|png|jpe?g"
    r"|qg[sz]|qix|qmd|qml|csvt|sbn|sbx|shp\.xml|shx|prj|cpg|tfw|ovr|aux\.xml))$",
    re.I,
)
T = TypeVar("T")


class Fetched(BaseModel):
    """One file of a fetch, as the ledger keeps it."""

    name: str
    sha256: str
    size: int
    origin: str = ""
    licence: str = ""
    modified: datetime | None = None  # by its publisher's account
    address: str = ""  # the hash of the URL to which the validators belong
    validators: dict[str, str] = {}  # the headers that ask whether it has changed
    path: Path | None = Field(default=None, exclude=True)  # none if the bytes were known and not sent again


class FetchError(Exception):
    """A location did not deliver. Its message has no secret."""

    def __init__(self, message: str, remedy: str = "", wait_s: float | None = None) -> None:
        super().__init__(message)
        self.message, self.remedy = message, remedy or msg("Check the location, or try again later.")
        self.wait_s = wait_s  # the least wait before another try; none if that is pointless


@dataclass(frozen=True)
class Job:
    """The fetching of one role, from all its locations."""

    role: str
    options: FetchOptions
    scratch: Path
    takes_several: bool = False
    known: Sequence[Fetched] = ()  # from the last fetch, and still intact in the store
    findings: list[Finding] = field(default_factory=list)

    def list_settings(self) -> list[str]:
        """Return those that may hold or name a secret."""
        return [*self.options.locations, *self.options.headers.values()]

    def redact(self, text: str) -> str:
        return redact(text, self.list_settings())

    def warn(self, check: str, message: str, remedy: str) -> None:
        self.findings.append(Finding(check, "warning", message, remedy, role=self.role))

    def name_scratch_file(self) -> Path:
        return self.scratch / uuid.uuid4().hex

    def check_size(self, size: int) -> None:
        if size > self.options.max_size_mb * 1e6:
            message = msg("The file is larger than the limit of {size:g} MB.", size=self.options.max_size_mb)
            raise FetchError(message, msg("If that is right, raise max_size_mb for this source."))

    def save(self, name: str, chunks: Iterable[bytes]) -> Fetched:
        """Write a stream to the scratch folder, hashing it on the way."""
        path, sha, size = self.name_scratch_file(), hashlib.sha256(), 0
        try:
            with path.open("wb") as file:
                for chunk in chunks:
                    self.check_size(size := size + len(chunk))
                    sha.update(chunk)
                    file.write(chunk)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        return Fetched(name=name, sha256=sha.hexdigest(), size=size, path=path)


def start_thread(function: Callable[..., T], *arguments: Any) -> Future[T]:
    """Call a function in a thread that, unlike an executor's, does not keep the program alive while a server stalls."""
    future: Future[T] = Future()

    def work() -> None:
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return future
