"""The audit trail. Each entry's hash covers the entry before it, and an anchor outside names the last."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

import sqlalchemy as sa
from sqlmodel import Session, col, select

from rescreen.disk import Folder
from rescreen.errors import RescreenError
from rescreen.store.bucket import Bucket
from rescreen.store.database import Database
from rescreen.store.tables import TABLES, Entry

ANCHOR = "anchor.json"
E = TypeVar("E", bound=Entry)


class Ledger:
    def __init__(self, private: Path, url: str | None, bucket: Bucket | None) -> None:
        self.database = Database(private / "ledger.sqlite", url)
        self.run: int | None = None
        self._private, self._files = private, bucket or Folder(private)
        self._exists = False

    def select(self, table: type[E], limit: int | None = None, **equal: Any) -> list[E]:
        """Return entries, the newest first."""
        entries = self._load(table, limit, **equal)
        for entry in entries:
            if not entry.is_legible():
                raise RescreenError("Ledger entry {number} is damaged. Run 'rescreen verify'.", number=entry.entry)
        return entries

    def _load(self, table: type[E], limit: int | None = None, **equal: Any) -> list[E]:
        self._exists = self._exists or bool(self.database.read_revision())
        if not self._exists:
            return []
        query = select(table).filter_by(**equal).order_by(col(table.entry).desc()).limit(limit)
        with self.database.begin() as connection, Session(connection) as session:
            return list(session.exec(query))

    def find_last(self, table: type[E], **equal: Any) -> E | None:
        return next(iter(self.select(table, limit=1, **equal)), None)

    def list_entries(self) -> list[Entry]:
        """Return the whole chain, the oldest first, damaged or not."""
        entries = (entry for table in TABLES for entry in self._load(table))
        return sorted(entries, key=lambda entry: entry.entry)

    @contextmanager
    def hold(self) -> Iterator[None]:
        with self.database.hold():
            self._take_over_from_sqlite()
            self._check_anchor()
            yield

    def append(self, entry: E) -> E:
        assert self.database.held
        values = self._clean(entry.model_dump())
        with self.database.begin() as connection:
            number, previous = _read_head(connection)
            now = datetime.now(UTC).isoformat(timespec="seconds")
            entry = type(entry)(**values | {"entry": number + 1, "time": now, "run": entry.run or self.run})
            entry.hash = entry.compute_hash(previous)
            _insert(connection, entry)
        self._write_anchor(entry.entry, entry.hash)  # second, so that a kill leaves it behind, never ahead
        return entry

    def read_anchor(self) -> tuple[int, str] | None:
        """Return the last entry's number and hash, or nothing if the anchor is missing or damaged."""
        try:
            anchor = json.loads(self._files.read(ANCHOR) or b"")
            return int(anchor["entry"]), str(anchor["hash"])
        except (ValueError, KeyError, TypeError):
            return None

    def _write_anchor(self, number: int, hash: str) -> None:
        self._files.write(ANCHOR, json.dumps({"entry": number, "hash": hash}).encode())

    def _check_anchor(self) -> None:
        """Refuse a ledger that has lost entries. Writing on would move the anchor, and so hide the loss."""
        number, hash = self.read_anchor() or (0, "")
        if number and not any(self.select(table, entry=number, hash=hash) for table in TABLES):
            raise RescreenError(
                "{ledger} has lost entry {number}, which anchor.json names as its last. "
                "Restore both from the same backup.",
                ledger=self.database.name,
                number=number,
            )
        with self.database.begin() as connection:
            head = _read_head(connection)
        if not number or head != (number, hash):
            self._write_anchor(*head)

    def _take_over_from_sqlite(self) -> None:
        """Copy the history of a workspace that moves to PostgreSQL."""
        if self.database.url and not any(self.find_last(table) for table in TABLES):
            entries = Ledger(self._private, None, None).list_entries()
            with self.database.begin() as connection:
                for entry in entries:
                    _insert(connection, entry)

    def _clean(self, value: Any) -> Any:
        """Leave out the workspace's own path, and characters that a database cannot hold."""
        if isinstance(value, dict):
            return {key: self._clean(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._clean(item) for item in value]
        if isinstance(value, str):
            root = self._private.parent
            text = value.replace(f"{root}{os.sep}", "") if len(root.parts) > 2 else value  # not "/data/" in URLs
            return text.replace("\0", "").encode(errors="replace").decode()
        return value


def _read_head(connection: sa.Connection) -> tuple[int, str]:
    links = sa.union_all(*(sa.select(col(table.entry), col(table.hash)) for table in TABLES))
    head = connection.execute(links.order_by(sa.desc("entry")).limit(1)).first()
    return (head[0], head[1]) if head else (0, "")


def _insert(connection: sa.Connection, entry: Entry) -> None:
    connection.execute(sa.insert(type(entry)).values(entry.model_dump()))
