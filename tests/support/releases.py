"""Publishing a workspace of plain files without a flow and without validation, which is much quicker."""

from rescreen.config.section import expand_variables
from rescreen.config.workspace import open_workspace
from rescreen.disk import digest_file
from rescreen.outputs.write import write_release
from rescreen.release.computing.inputs import load_inputs
from rescreen.release.computing.stages import compute_layers
from rescreen.release.making.compose import compose_release
from rescreen.release.making.plan import plan_recipe
from rescreen.release.stored import open_earlier
from rescreen.sources.snapshot import Snapshot
from rescreen.store import open_store
from tests.support.workspaces import CACHE


def publish(folder):
    workspace = open_workspace(folder)
    with (store := open_store(workspace)).start_run():
        record = _publish(workspace, store)
        store.record_run("published", record.number, [])


def _publish(workspace, store):
    folder, recipe = workspace.root, plan_recipe(workspace)
    earlier = open_earlier(store, CACHE, recipe.baseline)
    for role, source in workspace.config.sources.items():
        path = folder / expand_variables(source.location)
        snapshot = Snapshot(role=role, name=path.name, sha256=digest_file(path), size=0, origin="", fetched=0)
        copy = workspace.private / "copy"  # the store takes its file away
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(path.read_bytes())
        store.snapshots.add(copy, snapshot.sha256, role, path.name)
        recipe.sources[role].snapshots = [snapshot]
    inputs = load_inputs(recipe, store.snapshots.locate_all, CACHE)
    layers = compute_layers(inputs)
    findings = [one for layer in layers.values() for one in layer.findings]
    number = store.releases.find_next_number()
    draft = compose_release(number, workspace.config, recipe, inputs, layers, findings, *earlier)
    write_release(staging := store.releases.stage(), draft)
    return store.releases.publish(
        staging, draft.manifest.key, {role: one.snapshots for role, one in recipe.sources.items()}
    )
