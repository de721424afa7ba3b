"""The steps from screened layers to a release."""

import math
from collections.abc import Mapping
from dataclasses import replace

from rescreen.outputs.write import write_release
from rescreen.release.computing.inputs import key_release
from rescreen.release.making.compose import compose_release
from rescreen.release.making.draft import Draft
from rescreen.release.making.outcome import Outcome
from rescreen.release.records.folder import Release
from rescreen.release.records.recipe import Recipe
from rescreen.release.stored import StoredRelease, open_recorded
from rescreen.risk.criteria import COLOURS
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs
from rescreen.store import ReleaseRecord
from rescreen.tasks.run import Run, step


def find_repeat(run: Run, recipe: Recipe, inputs: Inputs) -> Outcome | None:
    """End the run if these very inputs already have a release that is in force, held or turned down."""
    latest = run.store.releases.find_latest()
    same = run.store.releases.list_with_key(key_release(recipe, inputs, run.workspace.config.language))
    if latest in same:
        return _finish(run, "unchanged", latest)
    if same and same[-1].state in ("rejected", "withdrawn"):
        note = f"These inputs gave release {same[-1].number}, which was {same[-1].state}. "
        note += "It does not come back until one of them changes."
        return _finish(run, "unchanged", latest, note)
    if same and same[-1].state == "held" and not (latest and latest.number > same[-1].number):
        return _finish(run, "held", same[-1])
    return None


@step("compare")
def compare(run: Run, recipe: Recipe, inputs: Inputs, layers: Mapping[str, Layer]) -> Draft:
    releases = run.store.releases
    latest = releases.find_latest()
    before = (
        StoredRelease(open_recorded(releases, latest), run.store.snapshots.locate_all, run.cache).side
        if latest
        else None
    )
    number = releases.find_next_number()
    with run.cache.pause_writing():  # the mixtures of old and new inputs will not be needed again
        return compose_release(number, run.workspace.config, recipe, inputs, layers, run.findings, before)


@step("publish")
def publish(run: Run, draft: Draft) -> Outcome:
    manifest, staging = draft.manifest, run.store.releases.stage()
    run.trail.manifest = manifest
    # Its events call this step complete already: if it is not, nobody will see them.
    run.cache.free_memory()
    write_release(staging, replace(draft, lineage=tuple(run.trail.list_events()), reuse=run.cache))
    modes = manifest.modes.values()
    summary = {
        "km_by_colour": {colour: round(sum(mode.km_by_colour[colour] for mode in modes), 3) for colour in COLOURS},
        "expected_deaths": math.fsum(mode.expected_deaths for mode in modes),
    }
    snapshots = {role: source.snapshots for role, source in manifest.recipe.sources.items()}
    record = run.store.releases.publish(staging, manifest.key, snapshots, manifest.held_for, summary)
    run.findings = manifest.findings
    outcome = _finish(run, record.state, record)
    outcome.change = draft.comparison.summary if draft.comparison else None
    return outcome


def _finish(run: Run, status: str, record: ReleaseRecord | None, note: str = "") -> Outcome:
    run.store.finish_run(status, record.number if record else None, run.findings)
    run.outcome = outcome = Outcome(status=status, note=note, findings=run.findings)
    if record:
        release = Release(run.store.releases.locate(record))
        outcome.release, outcome.path, outcome.modes = record.number, release.path, release.manifest.modes
        outcome.held_for = record.held_for if status == "held" else []
    return outcome
