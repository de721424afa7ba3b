"""`rescreen serve` as a process, with its own server and with a named one."""

import json
import signal
import subprocess
import sys
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest
import requests

from rescreen.config.schedule import Schedule
from tests.support.manual import read_commands
from tests.support.processes import is_gone, make_plain_environment, run_module, wait_until
from tests.support.workspaces import add_config, make_valley, replace_text

FAR_OFF = f"0 3 1 {(datetime.now(UTC).month + 5) % 12 + 1} *"


def ask(api, path, query=None):
    with requests.Session() as session:
        session.trust_env = False
        reply = session.request("GET" if query is None else "POST", api + path, json=query, timeout=60)
    reply.raise_for_status()
    return reply.json()


def read_announcement(serve, log):
    def read():
        assert serve.poll() is None, log.with_suffix(".err").read_text()
        with suppress(ValueError):
            return json.loads(log.with_suffix(".out").read_text())

    announced = wait_until(read)
    api = announced["ui"] + "/api"
    return api, ask(api, f"/deployments/name/rescreen-update/{announced['deployment']}")


def list_due_states(api, deployment):
    runs = {"expected_start_time": {"before_": datetime.now(UTC).isoformat()}}
    query = {"deployments": {"id": {"any_": [deployment["id"]]}}, "flow_runs": runs, "sort": "EXPECTED_START_TIME_ASC"}
    return [run["state_type"] for run in ask(api, "/flow_runs/filter", query)]


def find_update(serve):
    return next((child for child in serve.children() if "--flow-run" in child.cmdline()), None)


def stop(serve):
    family = serve.children(recursive=True)
    serve.send_signal(signal.SIGTERM)
    assert serve.wait(120) == 0
    assert all(map(is_gone, family))


def test_serve_with_its_own_server(tmp_path, listener):
    settings = f'[schedule]\ncron = "{FAR_OFF}"\n[notify]\nwebhook = "{listener.url}"'
    folder, log = make_valley(tmp_path / "Zürich 100%", settings), tmp_path / "serve"
    proxies = dict.fromkeys(("http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"), listener.url)
    env = make_plain_environment(**proxies, no_proxy="127.0.0.1")

    def call(*arguments):
        command = [sys.executable, "-m", "rescreen", *arguments, "--json"]
        return json.loads(subprocess.run(command, cwd=folder, env=env, capture_output=True).stdout)

    [(program, *arguments)] = read_commands("serve")
    with run_module(log, program, "-C", folder, *arguments, "--port", 0, "--json", env=env) as serve:
        api, deployment = read_announcement(serve, log)
        schedule = deployment["schedules"][0]["schedule"]
        assert (schedule["cron"], schedule["timezone"]) == (FAR_OFF, "Europe/Zurich")
        [server] = [child for child in serve.children() if "ui" in child.cmdline()]
        assert {one.laddr.ip for one in server.net_connections() if one.status == "LISTEN"} == {"127.0.0.1"}
        assert "<title>Prefect" in requests.get(api.removesuffix("api"), timeout=60).text
        assert ask(api, "/collections/views/aggregate-worker-metadata") == {}
        assert ask(api, "/collections/views/aggregate-block-metadata") == {}
        assert "served already" in call("serve")["error"]

        wait_until(lambda: "ended with status 0" in log.with_suffix(".err").read_text())  # the first, at once
        assert call("update")["status"] == "unchanged"
        assert ask(api, "/flow_runs/count", {"flow_runs": {"state": {"type": {"any_": ["COMPLETED"]}}}}) == 2

        replace_text(folder / "rescreen.toml", FAR_OFF, "* * * * *")
        add_config(folder, "[parameters.rail]\ndangerous_share = 0.1")
        wait_until(lambda: len(listener.posts) == 2)
        stop(serve)
    assert [(post.json["status"], post.json["release"]) for post in listener.posts] == [
        ("published", 1),
        ("published", 2),
    ]
    assert listener.detours == []
    assert json.loads(log.with_suffix(".out").read_text())["status"] == "serving"
    assert "Traceback" not in log.with_suffix(".err").read_text()
    assert "prefect." not in log.with_suffix(".err").read_text()


def test_serve_catches_up_once_and_outlives_bad_runs(prefect_api, railway, tmp_path, listener):
    from rescreen.flows.deployment import Deployment

    def add_run(weeks_ago=0):
        time = (datetime.now(UTC) - timedelta(weeks=weeks_ago)).isoformat()
        state = {"type": "SCHEDULED", "state_details": {"scheduled_time": time}}
        ask(prefect_api, f"/deployments/{earlier.id}/create_flow_run", {"state": state})

    add_config(railway, f'[schedule]\ncron = "{FAR_OFF}"\n[notify]\nwebhook = "{listener.url}"')
    earlier, log = Deployment(railway, Schedule(cron=FAR_OFF)), tmp_path / "serve"
    for weeks_ago in (3, 2, 1):
        add_run(weeks_ago)
    env = make_plain_environment(PREFECT_API_URL=prefect_api)
    with run_module(log, "rescreen", "-C", railway, "serve", "--json", env=env) as serve:
        api, deployment = read_announcement(serve, log)
        assert api == prefect_api
        wait_until(lambda: find_update(serve)).kill()
        wait_until(lambda: list_due_states(api, deployment) == ["CRASHED"])

        replace_text(railway / "rescreen.toml", "[sources.stations]", "[sources.stations")
        add_run()
        wait_until(lambda: list_due_states(api, deployment) == ["CRASHED", "FAILED"])
        replace_text(railway / "rescreen.toml", "[sources.stations", "[sources.stations]")
        add_run()
        wait_until((railway / ".rescreen/scratch").exists)
        stop(serve)
    assert [post.json["status"] for post in listener.posts] == ["failed", "failed"]
    assert "stopped before its end" in listener.posts[0].json["details"]
    assert "not valid TOML" in listener.posts[1].json["details"]
    assert ask(api, f"/deployments/{deployment['id']}")["paused"]
    assert "Traceback" not in log.with_suffix(".err").read_text()


@pytest.mark.parametrize(("days", "is_due"), [(0, False), (400, True)])
def test_ledger_tells_whether_a_run_was_missed(railway, monkeypatch, days, is_due):
    from rescreen.config.workspace import open_workspace
    from rescreen.flows.serve import has_missed_a_run

    add_config(railway, f'[schedule]\ncron = "{FAR_OFF}"')
    assert has_missed_a_run(open_workspace(railway), datetime.now(UTC) + timedelta(days)) == is_due


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('cron = "weekly"', "schedule.cron: 'weekly' does not have five fields"),
        ('cron = "0 25 * * *"', "has a bad hour"),
        ('cron = "0 3 30 2 *"', "has a bad day-of-month"),
        ('timezone = "Europe/Zürich"', "Did you mean 'Europe/Zurich'"),
        ('timezone = "../etc"', "is no time zone"),
    ],
)
def test_wrong_schedule_is_named(cli, tmp_path, setting, message):
    (tmp_path / "rescreen.toml").write_text(f"[schedule]\n{setting}", encoding="utf-8")
    run = cli("-C", tmp_path, "serve")
    assert (run.status, message in run.err) == (2, True)


def test_schedule_follows_summer_time():
    weekly = Schedule(cron="0 3 * * 1")
    hours = [weekly.find_next(datetime(2026, month, 1, tzinfo=UTC)).astimezone(UTC).hour for month in (1, 7)]
    assert hours == [2, 1]


def test_port_in_use_is_named(cli, railway, listener, monkeypatch):
    monkeypatch.delenv("PREFECT_API_URL")
    run = cli("-C", railway, "serve", "--port", listener.server_port)
    assert (run.status, f"port {listener.server_port}: it is in use" in run.err) == (2, True)
