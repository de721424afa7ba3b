"""The steps from screened layers to a release."""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from rescreen.config.acknowledgements import read_acknowledgements
from rescreen.config.workspace import Config
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.outputs.write import write_release
from rescreen.release.computing.inputs import key_release
from rescreen.release.making.compose import compose_release
from rescreen.release.making.draft import Draft
from rescreen.release.making.lineage import Event
from rescreen.release.making.outcome import Outcome
from rescreen.release.making.triage import sort_findings
from rescreen.release.records.folder import Release
from rescreen.release.records.recipe import Recipe
from rescreen.release.stored import open_earlier
from rescreen.risk.criteria import COLOURS
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs
from rescreen.screening.tunnels import TUNNEL
from rescreen.store import ReleaseRecord, Store
from rescreen.store.cache import DiskCache
from rescreen.store.releases import Summary
from rescreen.tasks.run import step

log = logging.getLogger(__name__)


def find_repeat(
    recipe: Recipe, inputs: Inputs, findings: list[Finding], config: Config, store: Store
) -> Outcome | None:
    """Return the outcome if these very inputs already have a release that is in force, held or turned down."""
    latest, same = (
        store.releases.find_latest(),
        store.releases.list_with_key(key_release(recipe, inputs, config.language)),
    )

    def repeat(status: str, record: ReleaseRecord | None) -> Outcome:
        known = Release(store.releases.locate(record)).manifest.findings if record else []
        ranked = sort_findings(findings, inputs, {}, read_acknowledgements(store.root), known)
        return _describe(status, record, ranked, store)

    if latest in same:
        return repeat("unchanged", latest)
    if same and same[-1].state in ("rejected", "withdrawn"):
        note = msg(
            "These inputs gave release {number}, which was {state}. It does not come back until one of them changes.",
            number=same[-1].number,
            state=same[-1].state,
        )
        return repeat("unchanged", latest).model_copy(update={"note": note})
    if same and same[-1].state == "held" and not (latest and latest.number > same[-1].number):
        return repeat("held", same[-1])
    return None


@step("compare")
def compare(
    recipe: Recipe,
    inputs: Inputs,
    layers: Mapping[str, Layer],
    findings: list[Finding],
    config: Config,
    store: Store,
    cache: DiskCache,
) -> Draft:
    number = store.releases.find_next_number()
    previous, baseline = open_earlier(store, cache, recipe.baseline)
    with cache.pause_writing():  # the mixtures of old and new inputs will not be needed again
        draft = compose_release(
            number,
            config,
            recipe,
            inputs,
            layers,
            findings,
            previous,
            baseline,
            store.releases,
            read_acknowledgements(store.root),
        )
    log.info(
        "gates %s against release %s: %s", config.approval, draft.manifest.previous, draft.manifest.held_for or "passed"
    )
    return draft


@step("publish")
def publish(draft: Draft, list_events: Callable[[], list[Event]], store: Store, cache: DiskCache) -> Outcome:
    manifest, modes, staging = draft.manifest, draft.manifest.modes.values(), store.releases.stage()
    with cache.pause_holding():
        # The events call this step complete already: if it is not, nobody will see them.
        write_release(staging, replace(draft, lineage=tuple(list_events()), reuse=cache))
    summary = Summary(
        km_by_colour={colour: round(sum(mode.km_by_colour[colour] for mode in modes), 3) for colour in COLOURS},
        tunnel_km=sum(mode.unknown_km.get(TUNNEL, 0) for mode in modes),
        expected_deaths=math.fsum(mode.expected_deaths for mode in modes),
    )
    snapshots = {role: source.snapshots for role, source in manifest.recipe.sources.items()}
    record = store.releases.publish(staging, manifest.key, snapshots, manifest.held_for, summary)
    change = draft.comparison.summary if draft.comparison else None
    return _describe(record.state, record, manifest.findings, store).model_copy(update={"change": change})


def _describe(status: str, record: ReleaseRecord | None, findings: list[Finding], store: Store) -> Outcome:
    if not record:
        return Outcome(status=status, findings=findings)
    release = Release(store.releases.locate(record))
    modes, held_for = release.manifest.modes, release.manifest.held_for if status == "held" else []
    return Outcome(
        status=status, release=record.number, path=release.path, held_for=held_for, modes=modes, findings=findings
    )
