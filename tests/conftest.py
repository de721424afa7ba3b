import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from rescreen.cli.main import main
from rescreen.flows.server import provide_api
from rescreen.risk.parameters import load_parameters

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"
SLOW_FIXTURES = {"prefect_api", "postgres", "on_either", "s3", "web", "listener", "find_program", "real_data"}


def pytest_collection_modifyitems(items):
    """The quick tier leaves out what needs a server, a program or the real files, and what is marked as slow."""
    for item in items:
        if SLOW_FIXTURES & set(item.fixturenames) or item.path.parent.name == "flows":
            item.add_marker("slow")
        # Tracing would add minutes. These repeat other tests' paths, and the figure stays the same without the files.
        if "real_data" in item.fixturenames or item.path.name in ("test_docs.py", "test_injected_faults.py"):
            item.add_marker("no_cover")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: `cli("check", "residents", path, "--json").json`."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def parameters():
    return load_parameters()


@pytest.fixture(scope="session")
def real_data():
    """The publishers' real files, which may not be redistributed."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the real data files are not in ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session")
def find_program():
    """Return a system program's path. Without it the test is skipped, but never in CI."""

    def find(name, *folders):
        path = shutil.which(name, path=os.pathsep.join([*map(str, folders), os.environ["PATH"]]))
        if not path:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find


@pytest.fixture(scope="session")
def prefect_api(tmp_path_factory):
    """One real Prefect server for all flows of a test process, as PREFECT_API_URL."""
    with provide_api(tmp_path_factory.mktemp("prefect")) as url:
        yield url


@pytest.fixture(scope="session")
def demo_workspace(prefect_api, tmp_path_factory):
    """The demo after its two years. Tests that write take `workspace`, its copy."""
    folder = tmp_path_factory.mktemp("workspaces") / "demo"
    assert main(["demo", str(folder)]) == 0
    return folder


@pytest.fixture
def workspace(demo_workspace, tmp_path):
    return shutil.copytree(demo_workspace, tmp_path / "Zürich Süd 100%")
