"""The steps from a workspace's sources to validated inputs."""

import errno
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from rescreen.config.workspace import Workspace
from rescreen.errors import DataError, raise_if_blocking
from rescreen.findings import CORRECTIONS_FILE, Finding
from rescreen.messages import msg
from rescreen.release.computing.inputs import make_inputs, read_role
from rescreen.release.records.recipe import Recipe
from rescreen.release.stored import open_recorded
from rescreen.reuse import Reuse
from rescreen.screening.mode import Inputs
from rescreen.sources.delivery import Delivery
from rescreen.sources.fetch.job import Fetched, FetchError, Job
from rescreen.store import Store
from rescreen.store.freshness import check_freshness
from rescreen.store.intake import Snapshots, fetch_source, fetch_sources, has_urls
from rescreen.tasks.run import run_task, step

SHARE_FAULTS = (errno.EIO, errno.EBUSY, errno.ESTALE, errno.ETIMEDOUT, errno.EHOSTDOWN)


@step("fetch")
def fetch(workspace: Workspace, store: Store, offline: bool) -> tuple[Snapshots, list[Finding]]:
    return fetch_sources(workspace, store, offline, _fetch_as_task)


def _fetch_as_task(job: Job, root: Path, offline: bool) -> list[Fetched]:
    def may_pass(error: Exception) -> bool:
        if isinstance(error, FetchError):  # a request has had its own retries, at the pace that its server asks for
            return error.wait_s is not None and not has_urls(job)
        return isinstance(error, OSError) and error.errno in SHARE_FAULTS

    return run_task(f"fetch {job.role}", partial(fetch_source, job, root, offline), may_pass)


@step("snapshot")
def fix_recipe(plan: Recipe, snapshots: Snapshots) -> Recipe:
    """Add the snapshots to the plan. From here on, nothing else reaches a result."""
    sources = {role: one.model_copy(update={"snapshots": snapshots[role]}) for role, one in plan.sources.items()}
    return plan.model_copy(update={"sources": sources})


@step("read")
def read(recipe: Recipe, store: Store, reuse: Reuse) -> Inputs:
    deliveries = {}
    faults: list[Finding] = []
    for role, source in recipe.sources.items():
        try:
            deliveries[role] = read_role(recipe, role, store.snapshots.locate_all, reuse)
        except DataError as error:  # go on, so that one message names the faults of all sources
            store.record_check(role, source.snapshots, error.findings)
            faults += error.findings
    raise_if_blocking(faults)
    return make_inputs(recipe, deliveries, reuse)


@step("validate")
def validate(
    recipe: Recipe, inputs: Inputs, findings: list[Finding], workspace: Workspace, store: Store
) -> list[Finding]:
    findings, latest = list(findings), store.releases.find_latest()
    in_force = open_recorded(store.releases, latest).manifest.sources if latest else {}
    for role in sorted({correction.role for correction in recipe.corrections} - set(inputs.deliveries)):
        message = msg("The corrections for {role} are not applied, as the workspace has no such source.", role=role)
        findings.append(Finding("correction_expired", "warning", message, msg("Remove them."), role, CORRECTIONS_FILE))
    for role, delivery in inputs.deliveries.items():
        totals = {"rows": len(delivery.table), **delivery.totals}
        previous = {"rows": in_force[role].rows, **in_force[role].totals} if role in in_force else None
        found = [*delivery.findings, *inputs.reuse(_run_suite, delivery, None if previous == totals else previous)]
        store.record_check(role, recipe.sources[role].snapshots, found, totals, delivery.year)
        findings += [*dict.fromkeys(found), *check_freshness(workspace, store, role, delivery.year)]
    raise_if_blocking(findings)
    return findings


def _run_suite(delivery: Delivery, previous: Mapping[str, float] | None) -> list[Finding]:
    from rescreen.expectations import validate_delivery  # takes seconds, which a run with nothing new is spared

    return validate_delivery(delivery, previous)
