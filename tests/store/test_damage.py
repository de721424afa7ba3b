"""`status` sees damage, and a release that is in place counts whatever happens after."""

import hashlib
import shutil
import sqlite3
from pathlib import Path

import pytest

from rescreen.errors import RescreenError
from rescreen.store.releases import Releases
from rescreen.store.store import Store
from rescreen.store.tables import RunEntry
from tests.support.stores import GRID, overwrite

pytestmark = pytest.mark.long


def run_sql(root, statement):
    with sqlite3.connect(root / ".rescreen/ledger.sqlite") as connection:
        connection.execute(statement)


DAMAGE = {
    "emptied ledger": lambda root: (root / ".rescreen/ledger.sqlite").write_bytes(b""),
    "lost store": lambda root: shutil.rmtree(root / ".rescreen"),
    "lost rows": lambda root: run_sql(root, "DELETE FROM runs"),
    "changed row": lambda root: run_sql(root, "UPDATE checks SET year = 2030"),
    "lost anchor": lambda root: (root / ".rescreen/anchor.json").unlink(),
    "lost latest release": lambda root: shutil.rmtree(root / "releases/0002"),
    "changed latest release": lambda root: overwrite(root / "releases/0002/tables/rail.csv", b"x"),
    "lost older file": lambda root: (root / "releases/0001/release.json").unlink(),
    "lost snapshot": lambda root: (root / ".rescreen/snapshots" / hashlib.sha256(GRID).hexdigest()).unlink(),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_status_sees_damage(office, cli, damage):
    office.update(GRID)
    office.update(GRID + b"\n")
    (office.root / "releases/0002/my map.qgz").touch()
    assert cli("-C", office.root, "status").status == 0
    DAMAGE[damage](office.root)
    status = cli("-C", office.root, "status", "--json")
    assert (status.status, status.json["ok"], "is damaged" in status.json["problems"][0]) == (1, False, True)


@pytest.mark.parametrize("is_recorded", [True, False])
def test_run_that_fails_after_its_release_is_in_place_has_published(office, cli, monkeypatch, is_recorded):
    confirm, record_run = Releases.confirm, Store.record_run
    with monkeypatch.context() as patch:
        patch.setattr(Releases, "confirm", lambda self: 1 / 0 if self.attempt else confirm(self))
        if not is_recorded:  # as after a kill
            patch.setattr(Store, "record_run", lambda self, *end: end == ("started",) and record_run(self, *end))
        with pytest.raises(ZeroDivisionError):
            office.update(GRID)
    status = cli("-C", office.root, "status", "--json")
    assert (status.status, status.json["last_run"]["status"], status.json["latest"]) == (0, "published", 1)
    office.update()
    assert office.open().ledger.find_last(RunEntry, run=1).status == "published"


@pytest.mark.parametrize("refusals", [2, 1000])
def test_file_held_by_a_virus_scanner_is_waited_for(office, monkeypatch, refusals):
    replace, tries = Path.replace, []

    def refuse(source, target):
        if source.name == "staging" and tries.append(source) is None and len(tries) <= refusals:
            raise PermissionError(13, "Access is denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr("rescreen.disk.HELD_S", 5 if refusals == 2 else 0.1)
    if refusals == 2:
        assert office.update(GRID).state == "published"
    else:
        with pytest.raises(RescreenError, match="another program holds"):
            office.update(GRID)
