"""The commands of docs/storage.md, run as they stand."""

import os
import shutil

from tests.support.manual import run_in_shell
from tests.support.services import PASSWORD
from tests.support.stores import GRID


def follow(name, office, **variables):
    run_in_shell(name, office.root, BACKUP=office.root.parent, **variables)


def lose(office):
    shutil.rmtree(office.root)
    office.root.mkdir()


def assert_goes_on(office, first):
    assert office.update() == first
    assert office.update(GRID * 2).number == 2


def test_backup_and_restore(office):
    first = office.update(GRID)
    follow("back-up", office)
    lose(office)
    follow("restore", office)
    assert_goes_on(office, first)


def test_backup_and_restore_with_postgres(on_postgres, postgres):
    first = on_postgres.update(GRID)
    url = on_postgres.open().ledger.database.url.replace(":${LEDGER_PASSWORD}", "")
    name = url.rpartition("/")[2]
    access = {"DATABASE": url, "PGPASSWORD": PASSWORD, "PATH": f"{postgres.programs}:{os.environ['PATH']}"}
    follow("back-up", on_postgres)
    follow("back-up-ledger", on_postgres, **access)
    lose(on_postgres)
    postgres.run("dropdb", "--force", name)
    postgres.run("createdb", name)
    follow("restore-ledger", on_postgres, **access)
    follow("restore", on_postgres)
    assert_goes_on(on_postgres, first)
