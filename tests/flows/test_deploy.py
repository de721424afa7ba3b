"""The files in deploy/. Only prefect.yaml is run; the others are checked as text."""

import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import requests
import yaml

from rescreen.config.schedule import Schedule
from tests.support.manual import read_commands
from tests.support.processes import make_plain_environment, run_module, wait_until
from tests.support.workspaces import add_config, scale_column

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text(encoding="utf-8"))
IMAGE = [line.split() for line in (DEPLOY / "Dockerfile").read_text().splitlines() if line]


def test_compose_file_starts_its_worker_as_the_manual_does():
    [inside] = [words[2] for words in IMAGE if words[:2] == ["COPY", "deploy/prefect.yaml"]]
    lines = COMPOSE["services"]["worker"]["command"][-1].replace(inside, "deploy/prefect.yaml")
    assert [shlex.split(line.removeprefix("exec ")) for line in lines.splitlines()] == read_commands("work-pool")


def test_deployment_runs_through_a_server_and_a_process_worker(cli, prefect_api, railway, tmp_path, listener):
    def start_run():
        url = f"{prefect_api}/deployments/{deployment['id']}/create_flow_run"
        return requests.post(url, json={}, timeout=60).json()["id"]

    def read_state(run):
        return requests.get(f"{prefect_api}/flow_runs/{run}", timeout=60).json()["state_type"]

    add_config(railway, f'[notify]\nwebhook = "{listener.url}"')
    scale_column(railway / "residents.csv", "persons", 1.05)
    env = make_plain_environment(
        PREFECT_API_URL=prefect_api,
        PREFECT_HOME=str(tmp_path / "home"),
        PREFECT_WORKER_QUERY_SECONDS="1",
        DO_NOT_TRACK="1",
        RESCREEN_WORKSPACE=str(railway),
        https_proxy=listener.url,
    )
    shutil.copytree(DEPLOY, railway / "deploy")
    *preparations, work = read_commands("work-pool")
    for command in preparations:
        subprocess.run([sys.executable, "-m", *command], cwd=railway, env=env, check=True)
    deployment = requests.get(f"{prefect_api}/deployments/name/rescreen-update/workspace", timeout=60).json()
    assert dict(Schedule()).items() <= deployment["schedules"][0]["schedule"].items()
    runs = [start_run() for _ in range(3)]  # as after downtime
    with run_module(tmp_path / "worker", *work, env=env) as worker:
        wait_until(lambda: {read_state(run) for run in runs}.isdisjoint({"SCHEDULED", "PENDING", "RUNNING"}))
        assert sorted(map(read_state, runs)) == ["CANCELLED", "CANCELLED", "COMPLETED"]
        wait_until(lambda: not worker.children())
        start_run()
        wait_until((railway / ".rescreen/scratch").exists)
        worker.children()[0].kill()
        wait_until(lambda: len(listener.posts) == 2)
    assert [(post.json["status"], post.json["release"]) for post in listener.posts] == [
        ("published", 2),
        ("failed", None),
    ]
    assert listener.detours == []
    assert cli("-C", railway, "verify", "--json").json["releases"] == 2


def test_image_gets_all_that_the_package_is_built_from():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    copied = {name for words in IMAGE if words[0] == "COPY" and words[1][0] != "-" for name in words[1:-1]}
    needed = {folder.split("/")[0] for folder in project["tool"]["setuptools"]["package-dir"].values()}
    assert needed | {"pyproject.toml", project["project"]["readme"]} <= copied
    assert all((ROOT / name).exists() for name in copied)
    assert {f"!{name}" for name in copied} <= set((DEPLOY / "Dockerfile.dockerignore").read_text().split())
    assert {"postgres", "s3"} <= set(project["project"]["optional-dependencies"])


def test_compose_file_is_consistent_and_listens_on_loopback_only():
    services = COMPOSE["services"]
    assert set(services) == {"postgres", "server", "worker"}
    for service in services.values():
        assert all("healthcheck" in services[name] for name in service.get("depends_on", ()))
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
    build = services["worker"]["build"]
    assert (DEPLOY / build["context"] / build["dockerfile"]).is_file()


def test_systemd_accepts_the_unit(find_program, tmp_path):
    unit = (DEPLOY / "rescreen.service").read_text().replace("/opt/rescreen/bin", str(Path(sys.executable).parent))
    (tmp_path / "rescreen.service").write_text(unit)
    command = [find_program("systemd-analyze"), "verify", tmp_path / "rescreen.service"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, "rescreen" in run.stderr) == (0, False), run.stderr
