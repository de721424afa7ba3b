import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.support.manual import read_commands, run_in_shell

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def list_package_files():
    names = (Path(folder, name) for folder, _, names in os.walk(ROOT / "src", followlinks=True) for name in names)
    return {
        name.relative_to(ROOT / "src").as_posix()
        for name in names
        if name.suffix != ".pyc" and "egg-info" not in str(name)
    }


@pytest.fixture(scope="module")
def uv(find_program):
    return find_program("uv", Path(sys.executable).parent)


@pytest.fixture(scope="module")
def repository(find_program, tmp_path_factory):
    """The working tree as a repository of its own, so that nothing is built inside the checkout."""
    git, copy = find_program("git"), tmp_path_factory.mktemp("repository")
    for name in ["src", "flows", "tasks", "expectations"]:
        shutil.copytree(ROOT / name, copy / name, symlinks=True)
    for name in ["pyproject.toml", "README.md", "LICENSE", ".gitignore"]:
        shutil.copy(ROOT / name, copy)
    for command in [
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test"],
    ]:
        run(git, *command, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(uv, repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(
        uv,
        "build",
        "--offline",
        "--wheel",
        "--no-build-isolation",
        "--python",
        sys.executable,
        "--out-dir",
        folder,
        repository,
    )
    return next(folder.glob("*.whl"))


def install(uv, source, folder):
    options = ["--no-deps", "--no-build-isolation", "--no-cache", "--no-index", "--python", sys.executable]
    run(uv, "pip", "install", *options, "--target", folder, source)
    return {
        file.relative_to(folder).as_posix(): file.read_bytes()
        for file in (folder / "rescreen").rglob("*")
        if file.is_file()
    }


def test_wheel_holds_every_file_of_the_package(wheel):
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if name.startswith("rescreen/")} == list_package_files()


def test_wheel_and_git_url_install_the_same_and_run_the_demo(uv, wheel, repository, prefect_api, tmp_path):
    assert install(uv, wheel, tmp_path / "wheel") == install(uv, f"git+{repository.as_uri()}", tmp_path / "git")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "wheel")}}
    assert run(sys.executable, "-c", "import rescreen.flows as f; print(f.__file__)", **options).startswith(
        str(tmp_path)
    )
    outcome = json.loads(run(tmp_path / "wheel/bin/rescreen", "demo", "--json", **options))
    assert (outcome["status"], outcome["release"]) == ("published", 2)
    assert Path(outcome["report"]).is_file()


def test_pip_installs_a_clone_with_the_manuals_extras(repository, tmp_path):
    """Into a folder of its own, and without an index: the dependencies are those of the tests."""
    clone = shutil.copytree(repository, tmp_path / "clone", symlinks=True)
    offline = {"PIP_NO_INDEX": 1, "PIP_NO_DEPS": 1, "PIP_NO_BUILD_ISOLATION": 0}  # pip reads this 0 as "no isolation"
    run_in_shell("install", clone, PIP_TARGET=tmp_path / "target", PIP_NO_CACHE_DIR=1, **offline)
    [[*_, wanted]] = read_commands("install")
    [installed] = distributions(path=[str(tmp_path / "target")])
    assert Requirement(wanted.replace(".", "rescreen")).extras == set(installed.metadata.get_all("Provides-Extra")) - {
        "test"
    }
    assert (tmp_path / "target/bin/rescreen").is_file()


def test_lock_file_pins_every_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [
        *project["dependencies"],
        *(name for extra in project["optional-dependencies"].values() for name in extra),
    ]
    pinned = list(map(Requirement, (ROOT / "requirements.lock").read_text().splitlines()))
    for system in ({}, {"sys_platform": "win32"}, {"sys_platform": "darwin", "platform_machine": "x86_64"}):
        applying = [one for one in pinned if not one.marker or one.marker.evaluate(system)]
        versions = {one.name: str(one.specifier).removeprefix("==") for one in applying}
        for one in map(Requirement, wanted):
            assert (one.marker and not one.marker.evaluate(system)) or versions[one.name] in one.specifier
