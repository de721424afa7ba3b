"""What a run tells of itself: task runs, retries and the log."""

import errno
import sys

import pytest
import requests

from rescreen.flows.prefect_private import flush_events
from rescreen.release.computing import stages
from rescreen.sources.fetch.location import fetch_location
from tests.support.processes import wait_until
from tests.support.workspaces import scale_column


def read_task_runs(api, count):
    """Return those of the latest flow run by name, once so many have ended."""
    [run] = requests.post(f"{api}/flow_runs/filter", json={"sort": "START_TIME_DESC", "limit": 1}, timeout=60).json()

    def read():
        query = {"flow_runs": {"id": {"any_": [run["id"]]}}}
        found = requests.post(f"{api}/task_runs/filter", json=query, timeout=60).json()
        ended = [one for one in found if one["end_time"] and one["state"]]  # the server records the two apart
        return len(ended) == count and {one["name"]: one for one in found}

    return wait_until(read, 60)


def fail_once(function, error):
    errors = [error]

    def call(*arguments):
        if errors:
            raise errors.pop()
        return function(*arguments)

    return call


def test_each_fetch_and_mode_is_a_task_run_that_is_retried_and_logged(cli, railway, prefect_api, monkeypatch):
    monkeypatch.setattr("rescreen.tasks.run.RETRY_DELAYS_S", [0.01])
    monkeypatch.setattr("rescreen.store.intake.fetch_location", fail_once(fetch_location, OSError(errno.ESTALE, "")))
    monkeypatch.setattr(stages, "screen_layer", fail_once(stages.screen_layer, MemoryError()))
    scale_column(railway / "residents.csv", "persons", 1.05)
    run = cli("-C", railway, "update", "--verbose", "--json")
    assert run.json["status"] == "published"
    tasks = read_task_runs(prefect_api, 13)
    assert sorted(tasks[f"fetch {role}"]["run_count"] for role in ("rail_traffic", "residents", "stations")) == [
        1,
        1,
        2,
    ]
    assert (tasks["screen rail"]["run_count"], tasks["screen"]["run_count"]) == (2, 1)
    log = (railway / ".rescreen/logs/run-0002.log").read_text(encoding="utf-8")
    size = (railway / "residents.csv").stat().st_size
    for words in (f"residents: 1 files, {size} bytes", "tried again", "reused ", "step screen", "gates ", "published"):
        assert words in log
        assert words in run.err


def test_fetch_that_fails_for_good_is_named_and_not_retried(cli, railway, prefect_api):
    (railway / "stations.csv").unlink()
    run = cli("-C", railway, "update")
    assert (run.status, "INFO" in run.err) == (2, False)
    tasks = read_task_runs(prefect_api, 4)
    assert (tasks["fetch residents"]["state_type"], tasks["fetch stations"]["run_count"]) == ("COMPLETED", 1)
    assert "no such file" in tasks["fetch stations"]["state"]["message"]
    assert "no such file" in (railway / ".rescreen/logs/run-0002.log").read_text(encoding="utf-8")


@pytest.mark.parametrize("module", [None, sys], ids=["no module", "no class"])
def test_private_part_of_prefect_is_used_if_it_is_there(prefect_api, monkeypatch, module):
    from prefect.events.worker import EventsWorker

    calls, drain_all = [], EventsWorker.drain_all
    monkeypatch.setattr(EventsWorker, "drain_all", lambda **options: calls.append(drain_all(**options)))
    flush_events()
    monkeypatch.setitem(sys.modules, "prefect.events.worker", module)
    flush_events()
    assert len(calls) == 1
