"""The steps from a workspace's sources to validated inputs."""

from collections.abc import Mapping

from rescreen.errors import DataError, raise_if_blocking
from rescreen.findings import Finding
from rescreen.release.computing.inputs import make_inputs, read_role
from rescreen.release.records.recipe import Ingredient, Recipe
from rescreen.screening.mode import Inputs
from rescreen.sources.delivery import Delivery
from rescreen.sources.snapshot import Snapshot
from rescreen.store.freshness import check_freshness
from rescreen.store.intake import fetch_sources
from rescreen.tasks.run import Run, step

Snapshots = Mapping[str, list[Snapshot]]


@step("fetch")
def fetch(run: Run, offline: bool) -> Snapshots:
    snapshots, findings = fetch_sources(run.workspace, run.store, offline)
    run.findings += findings
    return snapshots


@step("snapshot")
def fix_recipe(run: Run, recipe: Recipe, snapshots: Snapshots) -> Recipe:
    """From here on the run sees nothing but this recipe and the snapshots that it names."""
    sources = {role: Ingredient(snapshots=snapshots[role], options=one.options) for role, one in recipe.sources.items()}
    run.trail.recipe = recipe.model_copy(update={"sources": sources})
    return run.trail.recipe


@step("read")
def read(run: Run, recipe: Recipe) -> Inputs:
    deliveries = {}
    faults: list[Finding] = []
    for role, source in recipe.sources.items():
        try:
            deliveries[role] = read_role(recipe, role, run.store.snapshots.locate_all, run.cache)
        except DataError as error:  # go on, so that one message names the faults of all sources
            run.store.record_check(role, source.snapshots, error.findings)
            faults += error.findings
    raise_if_blocking(faults)
    for role in sorted({correction.role for correction in recipe.corrections} - set(deliveries)):
        message = f"The corrections for {role} are not applied, as the workspace has no such source."
        run.findings.append(Finding("correction_expired", "warning", message, "Remove them.", role, "corrections.toml"))
    return make_inputs(recipe, deliveries, run.cache)


@step("validate")
def validate(run: Run, recipe: Recipe, inputs: Inputs) -> None:
    for role, delivery in inputs.deliveries.items():
        totals = {"rows": len(delivery.table), **delivery.totals}
        previous = run.store.find_accepted_totals(role)
        findings = [*delivery.findings, *run.cache(_run_suite, delivery, None if previous == totals else previous)]
        run.store.record_check(role, recipe.sources[role].snapshots, findings, totals, delivery.year)
        run.findings += [*dict.fromkeys(findings), *check_freshness(run.workspace, run.store, role, delivery.year)]
    raise_if_blocking(run.findings)


def _run_suite(delivery: Delivery, previous: Mapping[str, float] | None) -> list[Finding]:
    from rescreen.expectations import validate_delivery  # takes seconds, which a run with nothing new is spared

    return validate_delivery(delivery, previous)
