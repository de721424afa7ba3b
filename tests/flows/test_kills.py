"""Signals to `rescreen update`, at every step and at random moments."""

import os
import random
import shutil
import signal
import sqlite3
import time
from contextlib import closing

import psutil
import pytest

from rescreen.cli.main import main
from tests.support.processes import fork_update, hash_results, is_gone, make_plain_environment, run_module, wait_until
from tests.support.workspaces import scale_column

STEPS = [
    *(("rescreen.tasks.sources", name) for name in ["fetch", "fix_recipe", "read", "validate"]),
    *(("rescreen.tasks.screening", name) for name in ["renew_rates", "assign_attributes", "screen"]),
    *(("rescreen.tasks.publishing", name) for name in ["compare", "publish"]),
    ("rescreen.outputs.datapackage", "write_package"),
    ("rescreen.store.folders", "place"),
    ("rescreen.tasks.publishing", "_describe"),
]
SCREEN = STEPS[6]


@pytest.fixture(scope="module")
def expected(released_railway, tmp_path_factory):
    folder = shutil.copytree(released_railway, tmp_path_factory.mktemp("undisturbed") / "railway")
    scale_column(folder / "residents.csv", "persons", 1.05)
    assert main(["-C", str(folder), "update"]) == 0
    return hash_results(folder / "releases/0002")


@pytest.fixture
def due(railway):
    """A workspace whose next update gives release 2."""
    scale_column(railway / "residents.csv", "persons", 1.05)
    return railway


@pytest.fixture
def check(cli, due, expected):
    def check_that_nothing_is_half_done():
        assert cli("-C", due, "verify").status == 0
        names = sorted(path.name for path in (due / "releases").iterdir())
        assert names == ["0001"] or hash_results(due / "releases/0002") == expected
        return len(names)

    return check_that_nothing_is_half_done


def assert_recovers(cli, folder, check):
    assert cli("-C", folder, "update", "--json").json["release"] == 2
    assert check() == 2
    assert cli("-C", folder, "status").status == 0


def test_kill_at_every_step(cli, due, check):
    for step in STEPS:  # each run starts from what the one before has left
        (update := fork_update(due, step)).join()
        assert update.exitcode == -signal.SIGKILL, step
        assert check() == (2 if step == STEPS[-1] else 1)
    assert_recovers(cli, due, check)


def test_kills_at_random_moments(cli, released_railway, due, check):
    measured = shutil.copytree(due, due.with_name("measured"))
    start = time.monotonic()
    fork_update(measured).join()
    seconds, dice = min(time.monotonic() - start, 20), random.Random(6)
    for share in sorted(dice.random() for _ in range(5)):
        (update := fork_update(due)).join(share * seconds)
        update.kill()
        update.join()
        check()
    assert_recovers(cli, due, check)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interruption_gives_one_message(cli, due, check, number):
    (update := fork_update(due, SCREEN, number)).join()
    *steps, message = due.with_suffix(".log").read_text().splitlines()
    assert update.exitcode == 1
    assert message.startswith("The update was interrupted.")
    assert [line.split()[0] for line in steps] == [
        "start",
        "fetch",
        "snapshot",
        "read",
        "validate",
        "rates",
        "attributes",
    ]
    assert cli("-C", due, "status", "--json").json["last_run"]["status"] == "interrupted"
    assert check() == 1


def test_second_update_is_refused_and_the_first_goes_on(cli, due, check):
    first = fork_update(due, SCREEN, signal.SIGSTOP)
    try:
        wait_until(lambda: psutil.Process(first.pid).status() == psutil.STATUS_STOPPED)
        second = cli("-C", due, "update")
    finally:
        os.kill(first.pid, signal.SIGCONT)
    first.join()
    assert (second.status, "Another update is running" in second.err) == (1, True)
    assert (first.exitcode, check()) == (0, 2)


def test_killed_update_leaves_no_server(cli, due, check, tmp_path, monkeypatch):
    with run_module(tmp_path / "log", "rescreen", "-C", due, "update", env=make_plain_environment()) as update:
        wait_until((due / ".rescreen/scratch").exists)
        [server] = update.children()
        with monkeypatch.context() as patch:
            patch.delenv("PREFECT_API_URL")
            assert "Another update is running" in cli("-C", due, "update").err
        update.kill()
        wait_until(lambda: is_gone(server))
    assert_recovers(cli, due, check)


def test_own_server_has_every_task_run_when_the_update_ends(railway, tmp_path):
    with run_module(tmp_path / "log", "rescreen", "-C", railway, "update", env=make_plain_environment()) as update:
        assert update.wait(240) == 0
    with closing(sqlite3.connect(railway / ".rescreen/prefect/prefect.db")) as database:
        states = database.execute(
            "SELECT state_type FROM task_run UNION ALL SELECT state_type FROM flow_run"
        ).fetchall()
    assert states == [("COMPLETED",)] * 8  # the flow, four steps and three fetches
