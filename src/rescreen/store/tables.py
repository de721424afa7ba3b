"""The ledger's tables. Rows are only ever added, and the rows of all tables form one chain."""

import hashlib
import json
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from types import GenericAlias
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python
from sqlalchemy import BigInteger, Dialect, Text, TypeDecorator
from sqlmodel import Field, SQLModel

from rescreen.findings import Finding
from rescreen.messages.storing import Worded
from rescreen.sources.fetch.job import Fetched

Json = dict[str, object]  # exactly as it was hashed; the entries' methods make models of it


class _Stored(Worded):
    finding: Finding


def dump_findings(findings: Iterable[Finding]) -> list[Json]:
    """Give each finding's fields, with the keys of its messages beside them."""
    dumped = to_jsonable_python([_Stored(finding=one) for one in findings], fallback=lambda number: number.item())
    return [one["finding"] | {"messages": one["messages"]} for one in dumped]


class JsonText(TypeDecorator[Any]):
    """JSON kept as text, so that every database gives back exactly what was hashed."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str:
        return json.dumps(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        try:
            return json.loads(value)
        except (ValueError, TypeError):
            return value  # a damaged entry must still load, to be named


class Entry(SQLModel):
    entry: int = Field(default=0, primary_key=True, sa_column_kwargs={"autoincrement": False})
    time: str = ""  # ISO 8601, in UTC
    run: int | None = None
    hash: str = ""

    @property
    def moment(self) -> datetime:
        return datetime.fromisoformat(self.time)

    def is_legible(self) -> bool:
        try:
            _make_validator(type(self)).validate_python(tuple(self._read_values().values()), strict=True)
            return self.moment.tzinfo is not None
        except ValueError:
            return False

    def compute_hash(self, previous: str) -> str:
        """Hash the entry and the one before. Empty columns do not count, so that a later migration can add one."""
        values = {name: value for name, value in self._read_values().items() if name != "hash" and value is not None}
        content = [previous, self.__tablename__, values]
        return hashlib.sha256(json.dumps(content, sort_keys=True, default=repr).encode()).hexdigest()

    def _read_values(self) -> Json:
        return {name: getattr(self, name) for name in type(self).model_fields}


@cache
def _make_validator(table: type[Entry]) -> TypeAdapter[object]:
    """Make a check of a row's types. The model's own is slow, and a ledger grows for years."""
    row: Any = GenericAlias(tuple, tuple(field.annotation for field in table.model_fields.values()))
    return TypeAdapter(row)


class RunEntry(Entry, table=True):
    """The start of a run, or its end."""

    __tablename__ = "runs"
    status: str
    version: str
    release: int | None = None
    error: str = ""
    findings: list[Json] = Field(default=[], sa_type=JsonText)

    def list_findings(self) -> list[Finding]:
        stored = ({"finding": one, "messages": one.get("messages", [])} for one in self.findings)
        return [_Stored.model_validate(one).finding for one in stored]


class SnapshotEntry(Entry, table=True):
    __tablename__ = "snapshots"
    sha256: str
    size: int = Field(sa_type=BigInteger)
    role: str
    name: str


class FetchEntry(Entry, table=True):
    __tablename__ = "fetches"
    role: str
    location: str
    outcome: str  # read (from a path), downloaded, not_modified, failed or offline
    error: str = ""
    files: list[Json] = Field(default=[], sa_type=JsonText)

    def list_files(self) -> list[Fetched]:
        return [Fetched.model_validate(file) for file in self.files]


class CheckEntry(Entry, table=True):
    __tablename__ = "checks"
    role: str
    accepted: bool
    year: int | None = None
    snapshots: list[str] = Field(default=[], sa_type=JsonText)
    totals: dict[str, float] = Field(default={}, sa_type=JsonText)  # with "rows"
    findings: list[Json] = Field(default=[], sa_type=JsonText)


class ReleaseEntry(Entry, table=True):
    """A release, written just before its folder moves into place. The first decision confirms the move."""

    __tablename__ = "releases"
    release: int
    key: str
    held_for: list[str] = Field(default=[], sa_type=JsonText)
    summary: Json = Field(default={}, sa_type=JsonText)
    snapshots: dict[str, list[str]] = Field(default={}, sa_type=JsonText)  # role → hashes
    files: dict[str, str] = Field(default={}, sa_type=JsonText)  # path → hash


class DecisionEntry(Entry, table=True):
    __tablename__ = "decisions"
    release: int
    state: str
    author: str = ""  # empty for the program's own 'published' and 'held'
    reason: str = ""


TABLES: tuple[type[Entry], ...] = (RunEntry, SnapshotEntry, FetchEntry, CheckEntry, ReleaseEntry, DecisionEntry)
