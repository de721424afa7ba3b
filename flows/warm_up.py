"""Work for the time in which Prefect's server starts. It only saves time: the run itself tells of every fault."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from rescreen.config.workspace import Workspace
from rescreen.release.computing.inputs import read_role
from rescreen.release.making.plan import plan_recipe
from rescreen.release.records.recipe import Recipe
from rescreen.sources.fetch.job import Job
from rescreen.sources.role import get_role
from rescreen.sources.snapshot import Snapshot
from rescreen.store.cache import DiskCache
from rescreen.store.intake import fetch_source, has_urls

FIRST_LIBRARIES = ("scipy.stats", "rescreen.expectations.run", "alembic.command", "statsmodels.genmod.api")


def warm_up(workspace: Workspace, is_first: bool, is_server_up: Callable[[], bool]) -> None:
    """Load the modes and their parameters. A first run waits longer, and is sure to need libraries and sources."""
    with suppress(Exception):
        if is_server_up():
            return
        plan = plan_recipe(workspace)
        works: list[Callable[[], object]] = [partial(import_module, name) for name in FIRST_LIBRARIES]
        works += [partial(_read_ahead, workspace, plan, role) for role in plan.sources]
        for work in works if is_first else ():
            if not is_server_up():
                work()


def _read_ahead(workspace: Workspace, plan: Recipe, role: str) -> None:
    """Read copies of a role's local files into the cache, where the run finds them by their hashes."""
    with TemporaryDirectory() as scratch:
        job = Job(role, workspace.config.sources[role], Path(scratch), get_role(role).several_files)
        if not has_urls(job):
            files = fetch_source(job, workspace.root, offline=True)
            snapshots = [Snapshot.model_construct(name=one.name, sha256=one.sha256) for one in files]
            sources = {role: plan.sources[role].model_copy(update={"snapshots": snapshots})}
            paths = {one.name: one.path for one in files if one.path}
            cache = DiskCache(workspace.private / "cache")
            read_role(plan.model_copy(update={"sources": sources}), role, lambda _: paths, cache)
