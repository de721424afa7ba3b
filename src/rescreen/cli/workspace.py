"""Finding the workspace and its releases. Import this inside a command: it is slow to load."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from rescreen.cli.output import say
from rescreen.config.workspace import open_workspace
from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.reuse import MemoryCache
from rescreen.risk.parameters import Parameters, load_parameters
from rescreen.sources.overrides import load_workspace_parameters

if TYPE_CHECKING:
    from rescreen.release.stored import StoredRelease


def find_local_crs() -> str | None:
    return open_workspace().config.crs if Path("rescreen.toml").is_file() else None


def find_local_language() -> str:
    return open_workspace().config.language if Path("rescreen.toml").is_file() else "en"


def load_local_parameters() -> Parameters:
    """Return the workspace's parameters, or the shipped ones outside a workspace."""
    return load_workspace_parameters(open_workspace()) if Path("rescreen.toml").is_file() else load_parameters()


@contextmanager
def open_release(name: str = "latest") -> Iterator["StoredRelease"]:
    """Open a release by its number, as "latest", by its folder, or from a bundle."""
    from rescreen.questions.proof.bundle import locate_beside, unpack_bundle
    from rescreen.release.records.folder import Release
    from rescreen.release.stored import StoredRelease, open_recorded
    from rescreen.store import open_store
    from rescreen.store.cache import DiskCache
    from rescreen.store.releases import IN_FORCE

    path = Path(name).resolve()
    is_folder = (path / "release.json").is_file()
    is_in_workspace = is_folder and path.parent.name == "releases" and (path.parents[1] / "rescreen.toml").is_file()
    if (is_folder and not is_in_workspace) or path.is_file():
        with TemporaryDirectory() as folder:
            release = Release(path) if is_folder else unpack_bundle(path, Path(folder))
            yield StoredRelease(release, partial(locate_beside, release), MemoryCache())
        return
    if path.suffix.lower() == ".zip":
        raise UsageError("{path}: there is no such file. Check the path.", path=name)
    store = open_store(workspace := open_workspace(path.parents[1] if is_in_workspace else Path()))
    record = store.releases.find(name)
    if record.state not in IN_FORCE:
        say(msg("warning: Release {n} is {state}.", n=record.number, state=msg(record.state)), "yellow", stderr=True)
    cache = DiskCache(workspace.private / "cache", is_writing=False)
    yield StoredRelease(open_recorded(store.releases, record), store.snapshots.locate_all, cache, store.releases)
