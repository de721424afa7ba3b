"""Create the ledger."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy import BigInteger, Boolean, Integer, String, Text

revision = "0001"
down_revision = None


def upgrade() -> None:
    _create("runs", status=String, version=String, release=Integer, error=String, findings=Text)
    _create("snapshots", sha256=String, size=BigInteger, role=String, name=String)
    _create("fetches", role=String, location=String, outcome=String, error=String, files=Text)
    _create("checks", role=String, accepted=Boolean, year=Integer, snapshots=Text, totals=Text, findings=Text)
    _create("releases", release=Integer, key=String, held_for=Text, summary=Text, snapshots=Text, files=Text)
    _create("decisions", release=Integer, state=String, author=String, reason=String)


def _create(table: str, **types: Any) -> None:
    optional = {("runs", "release"), ("checks", "year")}
    op.create_table(
        table,
        sa.Column("entry", Integer, primary_key=True, autoincrement=False),
        sa.Column("time", String, nullable=False),
        sa.Column("run", Integer),
        sa.Column("hash", String, nullable=False),
        *(sa.Column(name, kind, nullable=(table, name) in optional) for name, kind in types.items()),
    )
