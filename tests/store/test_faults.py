"""Kills, a full disk and a read-only workspace, each in a process of its own."""

import ctypes
import itertools
import multiprocessing
import os
import random
import resource
import shutil
import signal
import sys
import time

import pytest
import sqlalchemy as sa

from rescreen.cli.main import main
from rescreen.errors import RescreenError
from rescreen.store.verification import verify_store
from tests.support.stores import GRID, Office

pytestmark = [pytest.mark.long, pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")]
NEW_GRID = GRID + b"2683150,1248050,7\n"
CAPABILITIES_V3, MAY_READ_ALL = 0x20080522, 1 << 2  # of Linux


def start_process(function, *arguments):
    process = multiprocessing.get_context("fork").Process(target=function, args=arguments)
    process.start()
    return process


def run_process(function, *arguments):
    (process := start_process(function, *arguments)).join()
    return process.exitcode


def update_and_die(office, step):
    """Die just before the given one of all renames and commits."""
    steps = itertools.count()

    def count(*_):
        if next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(lambda event, _: event == "os.rename" and count())
    sa.event.listen(sa.Engine, "after_execute", lambda _, query, *__: is_writing(query) and count())
    office.update()


def is_writing(query):
    return getattr(query, "is_insert", False) or "CREATE TABLE checks" in str(query)


def assert_recovers(office, expected):
    store = office.open()
    assert verify_store(store).problems == []
    assert [path.name for path in sorted(office.root.glob("releases/*"))] == [
        f"{release.number:04d}" for release in store.releases.list_all()
    ]
    release = office.update()
    assert (release.number, release.state, release.files) == (expected.number, "published", expected.files)
    assert verify_store(office.open()).problems == []
    assert not store.scratch.exists()


def copy(office, name):
    return Office(shutil.copytree(office.root, office.root.parent / str(name)))


def test_a_kill_at_every_step_of_the_first_run(office):
    (office.root / "grid.csv").write_bytes(GRID)
    expected = copy(office, "undisturbed").update()
    for step in itertools.count():
        victim = copy(office, step)
        status = run_process(update_and_die, victim, step)
        assert_recovers(victim, expected)
        if status != -signal.SIGKILL:
            break
    assert status == 0
    assert step > 18


def test_a_kill_at_random_moments_of_a_later_run(on_either):
    on_either.update(GRID)
    dice = random.Random(6)
    for number in range(2, 6):
        start = time.perf_counter()
        expected = on_either.update(NEW_GRID * number)
        seconds = time.perf_counter() - start
        (on_either.root / "grid.csv").write_bytes(data := GRID * number)
        process = start_process(on_either.update)
        time.sleep(dice.uniform(0, 1.5 * seconds))
        process.kill()
        process.join()
        assert verify_store(on_either.open()).problems == []
        release = on_either.update()
        assert release.number == expected.number + 1
        assert (on_either.root / release.folder / "tables/rail.csv").read_bytes() == data


def test_a_killed_run_shows_in_the_status(office, cli):
    office.update(GRID)
    assert run_process(update_and_die, office, 3) == -signal.SIGKILL
    outcome = cli("-C", office.root, "status")
    assert (outcome.status, "The last run was interrupted." in outcome.out) == (1, True)


@pytest.mark.parametrize(("room_bytes", "message"), [(200_000, "disk is full"), (100, "disk's space")])
def test_a_full_disk_gives_one_message(office, room_bytes, message):
    office.update(GRID)
    (office.root / "grid.csv").write_bytes(NEW_GRID * 10_000)
    expected = copy(office, "undisturbed").update()

    def update():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, room_bytes))
        with pytest.raises(RescreenError, match=message):
            office.update()

    assert run_process(update) == 0
    assert_recovers(office, expected)


def obey_permissions():
    """Root stays itself, as another user may be unable to read the code. It keeps only its right to read."""
    if os.geteuid() == 0:
        libc, header, sets = ctypes.CDLL(None), (ctypes.c_uint32 * 2)(CAPABILITIES_V3, 0), (ctypes.c_uint32 * 6)()
        assert libc.capget(header, sets) == 0
        sets[:] = [one & MAY_READ_ALL for one in sets[:3]] + [0] * 3
        assert libc.capset(header, sets) == 0


def test_a_read_only_workspace_can_be_read_but_not_updated(office):
    office.update(GRID)
    paths = [office.root, *office.root.rglob("*")]
    for path in paths:
        path.chmod(0o555 if path.is_dir() else 0o444)

    def use():
        os.chdir(office.root)
        obey_permissions()
        assert [main([name]) for name in ("status", "releases", "verify")] == [0, 0, 0]
        with pytest.raises(RescreenError, match="The workspace is read-only"):
            office.update()

    assert run_process(use) == 0
    for path in paths:
        path.chmod(0o755)
