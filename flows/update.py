"""The main job: from a workspace's sources to a release."""

from pathlib import Path

from prefect import flow

from rescreen.config.workspace import Workspace, open_workspace
from rescreen.release.making.lineage import Trail
from rescreen.release.making.outcome import Outcome
from rescreen.release.making.plan import plan_recipe
from rescreen.store import Store, open_store
from rescreen.store.cache import DiskCache
from rescreen.tasks.ending import tell_crash
from rescreen.tasks.notify import notify_of_failure
from rescreen.tasks.publishing import compare, find_repeat, publish
from rescreen.tasks.run import record_run
from rescreen.tasks.screening import assign_attributes, renew_rates, screen
from rescreen.tasks.sources import fetch, fix_recipe, read, validate


@flow(name="rescreen-update", persist_result=False, on_crashed=[tell_crash])
def update(folder: str, offline: bool = False) -> Outcome:
    """Fetch and validate the sources, screen again, and publish a release if anything changed."""
    with notify_of_failure(Path(folder)):
        workspace = open_workspace(Path(folder))
        store, cache = open_store(workspace), DiskCache(workspace.private / "cache")
        return record_run(workspace, store, cache, lambda trail: _run_steps(workspace, store, cache, trail, offline))


def _run_steps(workspace: Workspace, store: Store, cache: DiskCache, trail: Trail, offline: bool) -> Outcome:
    """A step that checks something takes the findings so far, and returns them with its own. No step reads `trail`."""
    plan = plan_recipe(workspace)
    snapshots, findings = fetch(workspace, store, offline)
    recipe = trail.recipe = fix_recipe(plan, snapshots)
    inputs = read(recipe, store, cache)
    findings = validate(recipe, inputs, findings, workspace, store)
    if repeat := find_repeat(recipe, inputs, findings, workspace.config, store):
        return repeat
    rates = renew_rates(inputs)
    networks, findings = assign_attributes(inputs, rates, findings, workspace)
    with cache.pause_holding():
        layers, findings = screen(inputs, networks, findings, workspace)
    del networks  # what the layers do not share with them is no longer needed
    draft = compare(recipe, inputs, layers, findings, workspace.config, store, cache)
    trail.manifest = draft.manifest
    return publish(draft, trail.list_events, store, cache)
