"""The exit status and the notification agree with what was published, and nothing waits without end."""

import errno
from concurrent.futures import Future
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from rescreen.errors import RescreenError
from rescreen.store.releases import Releases
from rescreen.tasks.notify import notify_of_crash
from tests.support.processes import fork_update
from tests.support.stores import GRID, Office
from tests.support.workspaces import add_config, replace_text, scale_column


def lose_prefect(monkeypatch):
    def fail(*_, **__):
        raise httpx.ConnectError("lost")

    for name in ("handle_success", "handle_exception"):
        monkeypatch.setattr(f"prefect.flow_engine.FlowRunEngine.{name}", fail)


def test_whatever_fails_after_publishing_is_a_warning(cli, railway, listener, monkeypatch):
    def fill_disk(releases, confirm=Releases.confirm):
        if releases.attempt:
            raise OSError(errno.ENOSPC, "No space left on device")
        confirm(releases)

    add_config(railway, f'[notify]\nwebhook = "{listener.url}"')
    scale_column(railway / "residents.csv", "persons", 1.05)
    monkeypatch.setattr(Releases, "confirm", fill_disk)
    lose_prefect(monkeypatch)
    run = cli("-C", railway, "update", "--json")
    assert (run.status, run.json["status"], run.json["release"]) == (0, "published", 2)
    assert "disk is full" in run.json["findings"][-1]["message"]
    replace_text(railway / "residents.csv", "persons", "persoons")
    monkeypatch.setattr(Releases, "confirm", fill_disk.__defaults__[0])
    assert cli("-C", railway, "update").status == 4
    assert [post.json["status"] for post in listener.posts] == ["published", "blocked"]


@pytest.mark.parametrize(("minutes", "told"), [(-1, ("published", 1)), (1, ("failed", None))])
def test_killed_run_is_told_as_failed_unless_it_had_published(tmp_path, listener, minutes, told):
    Office(tmp_path, f'[notify]\nwebhook = "{listener.url}"').configure().update(GRID)
    notify_of_crash(tmp_path, datetime.now(UTC) + timedelta(minutes=minutes))
    assert [(post.json["status"], post.json["release"]) for post in listener.posts] == [told]


def test_run_that_hangs_ends_at_its_time_limit(cli, railway, listener):
    replace_text(
        railway / "rescreen.toml", "[sources.rail_traffic]", "time_limit_hours = 0.0003\n[sources.rail_traffic]"
    )
    add_config(railway, f'[notify]\nwebhook = "{listener.url}"')
    (update := fork_update(railway, ("rescreen.tasks.sources", "fetch"), None)).join(120)
    update.kill()
    assert (update.exitcode, [post.json["status"] for post in listener.posts]) == (1, ["failed"])
    assert "time_limit_hours" in cli("-C", railway, "status", "--json").json["last_run"]["error"]
    assert cli("-C", railway, "verify").status == 0


def test_tile_that_raises_a_timeout_is_not_waited_for():
    from rescreen.tasks.cluster import _await_tile

    (tile := Future()).set_exception(TimeoutError("its own"))
    with pytest.raises(RescreenError, match="no answer in time"):
        _await_tile(None, tile)
