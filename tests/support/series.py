"""A workspace's updates one after the other, in this process: read, validate, screen and test the gates."""

import shutil
from dataclasses import dataclass

from rescreen.config.workspace import open_workspace
from rescreen.disk import digest_file
from rescreen.errors import DataError, raise_if_blocking
from rescreen.expectations import validate_delivery, validate_network
from rescreen.modes import get_mode
from rescreen.release.comparing.causes import Screening
from rescreen.release.computing import stages
from rescreen.release.computing.finish import join_columns
from rescreen.release.computing.inputs import load_inputs
from rescreen.release.computing.summary import summarise_source
from rescreen.release.gates import History, list_holds
from rescreen.release.making.plan import plan_recipe
from rescreen.release.records.manifest import Manifest
from rescreen.sources.snapshot import Snapshot
from tests.support.workspaces import CACHE


@dataclass
class Update:
    status: str  # published, held or blocked
    reasons: list[str]
    result: Screening | None = None


def update(folder, latest=None, reference=None):
    """Update against these earlier updates. The files are kept in a folder beside the workspace."""
    try:
        new = _screen(folder, latest.result.manifest.number + 1 if latest else 1)
    except DataError as error:
        return Update("blocked", str(error).splitlines())
    history = History(latest and latest.result, reference and reference.result)
    reasons = list_holds(open_workspace(folder).config.approval, new, history)
    return Update("held" if reasons else "published", reasons, new)


def _screen(folder, number):
    workspace, kept = open_workspace(folder), folder.parent / "snapshots"
    recipe = plan_recipe(workspace)
    for role, source in workspace.config.sources.items():
        path = folder / source.location
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            one = Snapshot(role=role, name=file.name, sha256=digest_file(file), size=0, origin="", fetched=0)
            recipe.sources[role].snapshots.append(one)
            kept.mkdir(exist_ok=True)
            shutil.copyfile(file, kept / one.sha256)
    inputs = load_inputs(recipe, lambda some: {one.name: kept / one.sha256 for one in some}, CACHE)
    findings = [finding for one in inputs.deliveries.values() for finding in CACHE(validate_delivery, one)]
    raise_if_blocking(findings)
    elements = {}
    for name, network in stages.build_networks(inputs, stages.renew_rates(inputs)).items():
        findings += [*network.findings, *CACHE(validate_network, name, network)]
        raise_if_blocking(findings)
        elements[name] = CACHE(_screen_mode, name, network, get_mode(name).narrow(inputs))
    sources = {role: summarise_source(delivery) for role, delivery in inputs.deliveries.items()}
    manifest = Manifest.model_construct(number=number, sources=sources, findings=findings, recipe=recipe)
    return Screening(manifest.label, manifest, elements, lambda: inputs)


def _screen_mode(name, network, inputs):
    mode = get_mode(name)
    results = mode.screen(network.elements, stages.gather_surroundings(mode, network, inputs)).results
    return join_columns(network.elements, results)[stages.select_inside(network.elements)]
