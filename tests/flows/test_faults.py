"""Faults of disks, databases and deliveries, through `rescreen update`."""

import fcntl
import json
import os
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from rescreen.disk import digest_file
from tests.support.processes import fork_update, hash_results, wait_until
from tests.support.workspaces import add_config, edit_table, make_valley, replace_text, scale_column

UNSHARE = ["unshare", "--map-root-user", "--mount"]


def renew(folder):
    scale_column(folder / "residents.csv", "persons", 1.05)


def test_read_only_and_full_disks_give_one_message(railway, tmp_path):
    (disk := tmp_path / "disk").mkdir()
    probe = [*UNSHARE, "mount", "-t", "tmpfs", "probe", disk]
    if not shutil.which("unshare") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("this system lets no process mount a disk of its own")
    command = [*UNSHARE, sys.executable, "-m", "tests.support.small_disk", railway, disk]
    run = subprocess.run(command, capture_output=True, text=True)
    assert "Traceback" not in run.stderr, run.stderr
    updates, verifications = zip(*json.loads(run.stdout), strict=True)
    read_only, *full = [update["error"] for update in updates if update["status"] == "failed"]
    assert "read-only" in read_only
    assert len(full) >= 4
    assert [message for message in full if "disk" not in message] == []
    assert all(verification["ok"] for verification in verifications)
    assert [one["releases"] for one in verifications[: len(full) + 1]] == [1] * (len(full) + 1)
    assert updates[-1]["release"] == 2


def test_postgres_gone_in_the_middle_of_a_run(cli, railway, postgres):
    add_config(railway, f'[store]\nledger = "{postgres.create_database()}"')
    renew(railway)
    update = fork_update(railway, ("rescreen.tasks.screening", "screen"), signal.SIGSTOP)
    wait_until(lambda: psutil.Process(update.pid).status() == psutil.STATUS_STOPPED)
    postgres.stop()
    try:
        os.kill(update.pid, signal.SIGCONT)
        update.join()
    finally:
        postgres.start()
    log = railway.with_suffix(".log").read_text()
    assert (update.exitcode, log.count("The ledger at"), "Traceback" in log, "made-up" in log) == (1, 1, False, False)
    assert cli("-C", railway, "verify", "--json").json["releases"] == 1
    assert cli("-C", railway, "update", "--json").json["release"] == 2
    assert cli("-C", railway, "verify").status == 0


def test_update_on_postgres_and_s3(cli, released_railway, tmp_path, postgres, s3):
    store = f'ledger = "{postgres.create_database()}"\nfiles = "s3://{s3.create_bucket()}/valley"'
    first, second = (make_valley(tmp_path / name, f'[store]\n{store}\nendpoint = "{s3.endpoint}"') for name in "ab")
    assert cli("-C", first, "update").status == 0
    assert hash_results(first / "releases/0001") == hash_results(released_railway / "releases/0001")
    renew(second)  # as on another machine, which has nothing but the configuration and the sources
    run = cli("-C", second, "update", "--json").json
    assert (run["release"], list(run["change"]["causes"])) == (2, ["residents"])
    assert cli("-C", first, "reproduce", 2, "--json").json["ok"]
    assert cli("-C", first, "verify").status == 0


def test_results_held_open_by_a_spreadsheet(cli, railway):
    release = railway / "releases/0001"
    for name in ["~$results.xlsx", ".~lock.rail.csv#"]:
        (release / name).write_text("Risk office")
    renew(railway)
    with (release / "results.xlsx").open("rb") as book, (release / "rail.csv").open("rb") as table:
        for file in (book, table):
            fcntl.flock(file, fcntl.LOCK_EX)
        assert cli("-C", railway, "update", "--json").json["status"] == "published"
        assert cli("-C", railway, "verify").status == 0


def test_moved_workspace_goes_on(cli, railway):
    moved = railway.rename(railway.with_name("Störfall Süd 100% #2"))
    assert cli("-C", moved, "update", "--json").json["path"] == str(moved / "releases/0001")
    renew(moved)
    assert list(cli("-C", moved, "update", "--json").json["change"]["causes"]) == ["residents"]
    assert cli("-C", moved, "verify").status == 0


@pytest.mark.parametrize("command", ["update", "serve"])
def test_newer_format_is_refused_untouched(cli, railway, monkeypatch, command):
    def describe():
        return {path: path.is_file() and digest_file(path) for path in railway.rglob("*")}

    monkeypatch.delenv("PREFECT_API_URL")
    (railway / ".rescreen/format").write_text("2\n")
    before, run = describe(), cli("-C", railway, command)
    assert (run.status, "newer rescreen" in run.err) == (2, True)
    assert describe() == before


SAME_PLACES = {
    "swapped": lambda table: table.assign(east=table["north"], north=table["east"]),
    "LV03": lambda table: table.assign(east=table["east"] - 2_000_000, north=table["north"] - 1_000_000),
}


@pytest.mark.parametrize("fault", SAME_PLACES)
def test_other_coordinates_for_the_same_places_change_nothing(cli, railway, fault):
    edit_table(railway / "residents.csv", SAME_PLACES[fault])
    run = cli("-C", railway, "update", "--json").json
    assert run["status"] == "unchanged"
    assert ("swap" in json.dumps(run["findings"])) == (fault == "swapped")


def test_title_rows_notes_and_apostrophes_change_nothing(cli, railway):
    replace_text(railway / "trains.csv", ",70000,", ",70'000,")
    header, rows = (railway / "trains.csv").read_text(encoding="utf-8").split("\n", 1)
    (railway / "trains.csv").write_text(f"Zugzahlen\n\n{header.upper()}\n{rows}\n\nQuelle: Bahn\n", "utf-16")
    assert cli("-C", railway, "update", "--json").json["status"] == "unchanged"


def test_column_that_is_all_empty_is_blocked(cli, railway):
    edit_table(railway / "residents.csv", lambda table: table.assign(persons=None))
    run = cli("-C", railway, "update")
    assert (run.status, "'persons'" in run.err) == (4, True)
