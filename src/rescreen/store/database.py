"""The connection to SQLite or PostgreSQL, its migrations, and its faults as messages."""

import sqlite3
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from rescreen.config.secrets import mask_url, redact, split_login
from rescreen.errors import BusyError, RescreenError, UsageError
from rescreen.messages import msg

REVISIONS = ("0001",)  # listed here so that reading needs no Alembic, which is slow to import
ADVISORY_LOCK = int.from_bytes(b"rescreen")
NEWER = msg("This workspace was written by a newer rescreen, and was left untouched. Upgrade rescreen to use it.")


class Database:
    def __init__(self, file: Path, url: str | None) -> None:
        self.file, self.url = file, url
        self.name = msg("The ledger at {url}", url=mask_url(url)) if url else msg("The ledger .rescreen/ledger.sqlite")
        self._engine = _make_postgres_engine(url) if url else _make_sqlite_engine(file)
        weakref.finalize(self, self._engine.dispose)
        self.held: sa.Connection | None = None  # the connection that holds the lock
        self._turn = threading.RLock()

    @contextmanager
    def begin(self) -> Iterator[sa.Connection]:
        """Open a transaction; while the lock is held, always on the connection that holds it."""
        with self._turn, self._explain_faults():
            if self.held is None:
                with self._engine.begin() as connection:
                    yield connection
            elif self.held.invalidated:  # a new connection would write without the lock
                raise RescreenError("{ledger} was lost in the middle of the run. Run it again.", ledger=self.name)
            else:
                with self.held.begin():
                    yield self.held

    @contextmanager
    def hold(self) -> Iterator[None]:
        """Become the only writer. PostgreSQL gives the lock up when the connection ends."""
        with self._explain_faults():
            self.held = self._engine.connect()
        try:
            if not self._try_lock(sa.func.pg_try_advisory_lock):
                raise BusyError
            self._migrate()
            yield
        finally:
            held, self.held = self.held, None
            with suppress(SQLAlchemyError):
                held.invalidate()  # so that it ends, instead of going back to the pool
                held.close()

    def is_held_elsewhere(self) -> bool:
        return not self._try_lock(sa.func.pg_try_advisory_xact_lock)

    def read_revision(self) -> str | None:
        """Return the tables' revision, or nothing if there is no ledger yet."""
        if not self.url and not self.file.exists():
            return None
        with self.begin() as connection:
            if not sa.inspect(connection).has_table("alembic_version"):
                return None
            revision = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
        if revision and revision not in REVISIONS:
            raise UsageError(NEWER)
        return revision

    def list_faults(self) -> list[str]:
        """Ask SQLite about damage to its file. PostgreSQL looks after its own."""
        if self.url or not self.file.exists():
            return []
        with self.begin() as connection:
            return [line for line in connection.scalars(sa.text("PRAGMA integrity_check(3)")) if line != "ok"]

    def _try_lock(self, function: Any) -> bool:
        if not self.url:
            return True
        with self.begin() as connection:
            return bool(connection.scalar(sa.select(function(ADVISORY_LOCK))))

    def _migrate(self) -> None:
        if self.read_revision() == REVISIONS[-1]:
            return
        from alembic import command, config

        settings = config.Config()
        folder = Path(__file__).parent / "migrations"
        settings.set_main_option("script_location", str(folder).replace("%", "%%"))
        with self.begin() as connection:
            settings.attributes["connection"] = connection
            command.upgrade(settings, "head")

    @contextmanager
    def _explain_faults(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error, UnicodeDecodeError) as error:
            cause = " ".join(str(getattr(error, "orig", error)).partition("\n")[0].split())
            remedy = (
                msg("Check that PostgreSQL is running, and the URL under [store].")
                if self.url
                else msg("Check the disk's space and the folder's permissions, or restore the file from a backup.")
            )
            words = {"ledger": self.name, "cause": redact(cause, [self.url or ""]), "remedy": remedy}
            raise RescreenError("{ledger} cannot be used: {cause}. {remedy}", **words) from None


def _make_sqlite_engine(file: Path) -> sa.Engine:
    """Connect by a function, as the path must stay out of a URL, in which '%', '?' and '#' would mean something."""

    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(file, timeout=30, isolation_level=None, check_same_thread=False)
        connection.text_factory = lambda data: data.decode(errors="replace")
        return connection

    engine = sa.create_engine("sqlite://", creator=connect, poolclass=sa.NullPool)
    # Left to itself, the driver would run a migration outside any transaction.
    sa.event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    return engine


def _make_postgres_engine(setting: str) -> sa.Engine:
    address, login = split_login(setting)
    try:
        url = sa.make_url(address)
        if url.get_backend_name() not in ("postgresql", "postgres"):
            raise ValueError
        url = url.set(drivername="postgresql+psycopg")
        if login:
            url = url.set(username=login[0], password=login[1] or None)
        patience = {"connect_timeout": "10", "keepalives_idle": "30", "tcp_user_timeout": "60000"}
        return sa.create_engine(url.set(query={**patience, **url.query}), pool_pre_ping=True)
    except (ArgumentError, ValueError):
        example = "postgresql://user:${PASSWORD}@host/database"
        raise UsageError("rescreen.toml, store.ledger: write it like '{example}'.", example=example) from None
    except ImportError:
        raise UsageError("A ledger on PostgreSQL needs a driver. Install 'rescreen[postgres]'.") from None
