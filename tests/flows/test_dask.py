# ruff: noqa: F811
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from rescreen.modes import MODE_NAMES
from tests.support.cluster import start_cluster
from tests.support.region import make_region
from tests.support.services import find_free_port, s3  # noqa: F401
from tests.support.workspaces import add_config


@pytest.fixture(scope="module")
def running_cluster(tmp_path_factory, s3):  # the workers inherit its made-up keys
    with start_cluster(tmp_path_factory.mktemp("dask")) as cluster:
        yield cluster


@pytest.fixture
def cluster(running_cluster):
    running_cluster.keep_workers(2)
    return running_cluster


def use_dask(folder, address):
    add_config(folder, f'[dask]\nscheduler = "{address}"\ntile_km = 4')
    return folder


def assert_same_results(folder, other):
    for name in (f"{mode}{end}" for mode in MODE_NAMES for end in (".parquet", ".csv", "_curves.parquet")):
        assert (folder / "releases/0001" / name).read_bytes() == (other / "releases/0001" / name).read_bytes(), name


def wait_until(find):
    deadline = time.monotonic() + 60
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def test_workers_that_share_a_bucket_give_the_same_bits(released_region, cluster, s3, prefect_api, cli, tmp_path):
    bucket = s3.create_bucket()
    add_config(make_region(tmp_path), f'[store]\nfiles = "s3://{bucket}/region"\nendpoint = "{s3.endpoint}"')
    s3.client.put_object(Bucket=bucket, Key="region/scratch/tiles/left-by-a-killed-run", Body=b"")
    outcome = cli("-C", use_dask(tmp_path, cluster.address), "update")
    assert outcome.status == 0, outcome.err
    assert_same_results(tmp_path, released_region)
    assert s3.client.list_objects_v2(Bucket=bucket, Prefix="region/scratch")["KeyCount"] == 0
    assert all(cluster.client.run(lambda dask_worker: dask_worker.state.executed_count).values())
    query = {"task_runs": {"name": {"like_": "tile"}, "state": {"type": {"any_": ["COMPLETED"]}}}}
    assert wait_until(lambda: requests.post(f"{prefect_api}/task_runs/count", json=query).json() >= 12)


@pytest.fixture
def without_prefects_server(monkeypatch):
    """As on another machine, from which the private server on loopback cannot be reached."""
    from prefect.settings import PREFECT_API_URL, temporary_settings

    nowhere = {PREFECT_API_URL: f"http://127.0.0.1:{find_free_port()}/api"}
    monkeypatch.setattr("rescreen.tasks.cluster.temporary_settings", lambda own: temporary_settings(own | nowhere))


def test_a_worker_killed_midway_changes_no_bit(released_region, cluster, cli, tmp_path, without_prefects_server):
    def kill_a_busy_worker():
        wait_until(lambda: any(cluster.client.has_what().values()))  # some tiles are done
        busy = wait_until(lambda: [address for address, keys in cluster.client.processing().items() if keys])
        cluster.kill_worker(busy[0])

    with ThreadPoolExecutor(1) as pool:
        killing = pool.submit(kill_a_busy_worker)
        outcome = cli("-C", use_dask(make_region(tmp_path), cluster.address), "update")
        killing.result()
    assert outcome.status == 0, outcome.err
    assert len(cluster.client.nthreads()) == 1
    assert_same_results(tmp_path, released_region)
    assert not (tmp_path / ".rescreen/scratch").exists()


@pytest.fixture
def fail_on(railway, cli):
    """Update a small workspace that has something new, and return the outcome of its failure."""

    def update(address):
        add_config(railway, "[parameters.rail]\ndangerous_share = 0.2")
        outcome = cli("-C", use_dask(railway, address), "update")
        assert "Traceback" not in outcome.err
        assert not (railway / "releases/0002").exists()
        return outcome.status, " ".join(outcome.err.split())

    return update


def test_a_worker_with_another_version_is_refused(running_cluster, fail_on, monkeypatch):
    running_cluster.keep_workers(1)
    monkeypatch.setattr("rescreen.__version__", "99.0")
    status, message = fail_on(running_cluster.address)
    assert status == 1
    assert "A Dask worker runs rescreen" in message
    assert "and this update rescreen 99.0" in message


def test_a_scheduler_without_a_worker_is_named(fail_on, tmp_path, monkeypatch):
    monkeypatch.setattr("rescreen.tasks.cluster.PATIENCE_S", 0.2)
    with start_cluster(tmp_path) as empty:
        status, message = fail_on(empty.address)
    assert status == 1
    assert "has had no worker" in message


def test_a_silent_scheduler_is_named(fail_on, monkeypatch):
    monkeypatch.setattr("rescreen.tasks.cluster.ANSWER_S", 0.2)
    status, message = fail_on(address := f"tcp://127.0.0.1:{find_free_port()}")
    assert status == 1
    assert f"{address} does not answer" in message


def test_a_miswritten_address_is_named(fail_on):
    status, message = fail_on("htp://127.0.0.1")
    assert status == 2
    assert "dask.scheduler" in message


def test_the_missing_extra_is_named(fail_on, running_cluster, monkeypatch):
    monkeypatch.setitem(sys.modules, "prefect_dask.client", None)
    status, message = fail_on(running_cluster.address)
    assert status == 2
    assert "rescreen[dask]" in message
