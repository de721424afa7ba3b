import random
import shutil
from contextlib import suppress

import numpy as np
import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlmodel import SQLModel

from rescreen.errors import DataError, RescreenError
from rescreen.findings import Finding
from rescreen.messages import list_some, translate
from rescreen.store import migrations
from rescreen.store.database import REVISIONS
from rescreen.store.tables import TABLES, FetchEntry, RunEntry
from rescreen.store.verification import verify_store
from tests.support.services import PASSWORD
from tests.support.stores import GRID, Office


def execute(office, sql):
    with office.open().ledger.database.begin() as connection:
        connection.execute(sa.text(sql))


def list_runs(office):
    return [(one.run, one.status) for one in reversed(office.open().ledger.select(RunEntry))]


def test_the_migrations_build_the_models(on_either):
    on_either.update(GRID)
    with on_either.open().ledger.database.begin() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": False})
        assert compare_metadata(context, SQLModel.metadata) == []
    scripts = ScriptDirectory(migrations.__path__[0]).walk_revisions()
    assert [script.revision for script in scripts] == list(reversed(REVISIONS))


def test_runs_are_recorded_with_their_errors_and_findings(on_either):
    on_either.update(GRID)
    for error in (DataError(Finding("range", "blocking", "Negative\0 trains.", rows=(7,))), KeyError("x")):
        with pytest.raises(type(error)), on_either.open().start_run():
            raise error
    assert list_runs(on_either)[1::2] == [(1, "published"), (2, "blocked"), (3, "failed")]
    blocked = on_either.open().ledger.find_last(RunEntry, status="blocked")
    assert (blocked.error, blocked.findings[0]["rows"]) == ("row 7: Negative trains.", [7])


def test_an_edit_of_any_column_is_named(on_either, cli):
    on_either.update(GRID)
    assert cli("-C", on_either.root, "verify", "--json").json["ok"]
    store = on_either.open()
    for table in TABLES:
        entry, name = store.ledger.find_last(table), table.__tablename__
        for column in set(table.model_fields) - {"entry"}:
            where = f"WHERE entry = {entry.entry}"
            with store.ledger.database.begin() as connection:
                old = connection.scalar(sa.text(f"SELECT {column} FROM {name} {where}"))
                change = sa.text(f"UPDATE {name} SET {column} = :value {where}")
                new = False if column == "accepted" else f"{old}x" if isinstance(old, str) else 77
                connection.execute(change, {"value": new})
            problems = verify_store(store).problems
            assert f"Ledger entry {entry.entry} (table {name}) was changed." in " ".join(problems), column
            with store.ledger.database.begin() as connection:
                connection.execute(change, {"value": old})


def test_a_changed_byte_in_the_file_shows_unless_nothing_rests_on_it(office, cli):
    office.update(GRID)
    file, dice = office.root / ".rescreen" / "ledger.sqlite", random.Random(5)
    clean, entries = file.read_bytes(), [one.model_dump() for one in office.open().ledger.list_entries()]
    for at in dice.sample([at for at, byte in enumerate(clean) if byte], 40):
        file.write_bytes(clean[:at] + bytes([clean[at] ^ 1 << dice.randrange(8)]) + clean[at + 1 :])
        with suppress(RescreenError):
            if not verify_store(office.open()).problems:
                assert [one.model_dump() for one in office.open().ledger.list_entries()] == entries


def test_an_illegible_entry_gives_a_message(office, cli):
    office.update(GRID)
    execute(office, "UPDATE releases SET summary = '{'")
    outcome = cli("-C", office.root, "releases")
    assert (outcome.status, "entry 5 is damaged" in outcome.err) == (1, True)


def test_a_removed_entry_is_named(on_either, cli):
    on_either.update(GRID)
    execute(on_either, "DELETE FROM checks")
    outcome = cli("-C", on_either.root, "verify", "--json")
    assert (outcome.status, outcome.json["problems"]) == (1, ["Ledger entry 4 is missing."])


def test_a_removed_last_entry_shows_and_is_not_written_over(on_either, cli):
    on_either.update(GRID)
    execute(on_either, "DELETE FROM runs WHERE status = 'published'")
    with pytest.raises(RescreenError, match="has lost entry 7"):
        on_either.update()
    assert "Ledger entry 7 is missing" in cli("-C", on_either.root, "verify").out


@pytest.mark.parametrize("name", ["ledger.sqlite", "anchor.json"])
@pytest.mark.parametrize("content", [None, b"", b"garbage" * 1000])
def test_a_lost_ledger_or_anchor_fails_verify(office, cli, name, content):
    office.update(GRID)
    file = office.root / ".rescreen" / name
    file.unlink() if content is None else file.write_bytes(content)
    outcome = cli("-C", office.root, "verify", "--json")
    assert (outcome.status, outcome.json["ok"]) == (1, False)
    assert "edger" in outcome.out


def test_a_second_update_is_refused_and_the_first_goes_on(on_either, cli):
    store = on_either.open()
    with store.start_run():
        with pytest.raises(RescreenError, match="Another update is running"):
            on_either.update(GRID)
        assert cli("-C", on_either.root, "status", "--json").json["last_run"]["status"] == "running"
        store.record_run("unchanged")
    assert on_either.update(GRID).number == 1


def test_postgres_locks_out_another_machine(on_postgres, tmp_path):
    other = Office(tmp_path / "other", on_postgres.settings).configure()
    with on_postgres.open().start_run(), pytest.raises(RescreenError, match="Another update is running"):
        other.update(GRID)
    assert other.update(GRID).number == 1


def test_postgres_gone_in_the_middle_of_a_run(on_postgres, postgres, cli):
    on_postgres.update(GRID)
    store = on_postgres.open()
    with pytest.raises(RescreenError, match="was lost in the middle"), store.start_run():
        postgres.stop()
        try:
            with pytest.raises(RescreenError, match="Check that PostgreSQL is running"):
                store.record_check("residents", [], [])
            outcome = cli("-C", on_postgres.root, "status")
        finally:
            postgres.start()
        store.record_run("unchanged")  # the server is back, but the lock is not
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)
    assert PASSWORD not in outcome.err
    assert on_postgres.update(GRID + b"\n").number == 2
    assert (2, "interrupted") in list_runs(on_postgres)
    assert cli("-C", on_postgres.root, "verify").status == 0


@pytest.mark.parametrize(
    ("url", "status"),
    [("postgresql://risk:wrong/s3cr@t@127.0.0.1:PORT/none", 1), ("mysql://risk:s3cr@127.0.0.1/x", 2), ("s3cr", 2)],
)
def test_a_wrong_ledger_url_does_not_show_its_password(office, postgres, cli, url, status):
    office.settings = f'[store]\nledger = "{url.replace("PORT", str(postgres.port))}"'
    outcome = cli("-C", office.configure().root, "releases")
    assert outcome.status == status
    assert "s3cr" not in outcome.err


def test_the_history_moves_along_to_postgres(office, postgres, cli):
    office.update(GRID)
    office.settings = f'[store]\nledger = "{postgres.create_database()}"'
    assert office.configure().update(GRID + b"\n").number == 2
    (office.root / ".rescreen" / "ledger.sqlite").unlink()
    assert cli("-C", office.root, "verify", "--json").json["releases"] == 2
    assert cli("-C", office.root, "verify").status == 0


def read_tree(root):
    return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in root.rglob("*")}


@pytest.mark.parametrize("newer", ["format", "ledger"])
def test_a_newer_workspace_is_refused_untouched(office, cli, newer):
    office.update(GRID)
    if newer == "format":
        (office.root / ".rescreen" / "format").write_text("2\n")
    else:
        execute(office, "UPDATE alembic_version SET version_num = '9999'")
    before = read_tree(office.root)
    for command in (["status"], ["verify"], ["withdraw", 1, "--by", "Risk office", "--reason", "Test"]):
        outcome = cli("-C", office.root, *command)
        assert (outcome.status, "newer rescreen" in outcome.err) == (2, True)
    assert read_tree(office.root) == before


def test_reading_creates_nothing(on_either, cli):
    for _ in ("fresh", "used"):
        before = read_tree(on_either.root)
        assert [cli("-C", on_either.root, name).status for name in ("status", "releases", "verify")] == [0] * 3
        assert read_tree(on_either.root) == before
        on_either.update(GRID)


def test_a_moved_workspace_holds_no_trace_of_its_old_path(office, tmp_path, cli):
    office.configure(str(office.root / "grid.csv")).update(GRID)
    with pytest.raises(RescreenError), office.open().start_run():
        raise RescreenError(f"{office.root / 'grid.csv'} is odd.")
    assert office.open().ledger.find_last(FetchEntry).files[0]["origin"] == "grid.csv"
    moved = Office(shutil.move(office.root, tmp_path / "neu %20 ä")).configure()
    assert not any(tmp_path.name.encode() in (data or b"") for _, data in read_tree(moved.root).values())
    assert [moved.update().number, moved.update(GRID + b"\n").number] == [1, 2]
    assert cli("-C", moved.root, "verify").status == 0


def test_findings_keep_their_keys_and_older_ones_still_show(office):
    store, old = office.open(), {"check": "rows", "severity": "warning", "message": "As 0.2.0 wrote it.", "rows": [2]}
    with store.start_run():
        store.record_run("unchanged", findings=[Finding("rows", "warning", list_some("abc", 1), rows=(np.int64(2),))])
        store.ledger.append(RunEntry(status="unchanged", version="0.2.0", findings=[old]))
    found = [one for entry in office.open().ledger.select(RunEntry) for one in entry.list_findings()]
    assert [translate(one.text, "de") for one in found] == ["Zeile 2: As 0.2.0 wrote it.", "Zeile 2: a und 2 weitere"]
