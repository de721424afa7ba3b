"""The steps from inputs to screened layers."""

from collections.abc import Mapping
from functools import partial

from rescreen.config.workspace import Workspace
from rescreen.errors import raise_if_blocking
from rescreen.expectations import has_network_suite, validate_network
from rescreen.findings import Finding
from rescreen.modes import get_mode
from rescreen.release.computing import stages
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs, Network, Rates
from rescreen.tasks.cluster import ClusterLostError, provide_stage_runner
from rescreen.tasks.run import run_task, step
from rescreen.threads import THREADS, map_together


@step("rates")
def renew_rates(inputs: Inputs) -> dict[str, Rates]:
    rates = stages.renew_rates(inputs)
    raise_if_blocking(finding for one in rates.values() for finding in one.findings)
    return rates


@step("attributes")
def assign_attributes(
    inputs: Inputs, rates: Mapping[str, Rates], findings: list[Finding], workspace: Workspace
) -> tuple[dict[str, Network], list[Finding]]:
    with provide_stage_runner(workspace) as run_stage:
        networks = stages.build_networks(inputs, rates, run_stage, _count_threads(workspace))
    for name in filter(has_network_suite, networks):  # spares hashing the others
        findings = findings + inputs.reuse(validate_network, name, networks[name])
    raise_if_blocking([*findings, *(finding for one in networks.values() for finding in one.findings)])
    return networks, findings


@step("screen")
def screen(
    inputs: Inputs, networks: Mapping[str, Network], findings: list[Finding], workspace: Workspace
) -> tuple[dict[str, Layer], list[Finding]]:
    def screen_mode(name: str) -> Layer:
        with provide_stage_runner(workspace) as run_stage:
            return stages.screen_layer(get_mode(name), networks[name], inputs, run_stage)

    def screen_as_task(name: str) -> Layer:
        return run_task(f"screen {name}", partial(screen_mode, name), _may_pass)

    layers = dict(zip(networks, map_together(screen_as_task, networks, _count_threads(workspace)), strict=True))
    return layers, list(dict.fromkeys([*findings, *(one for layer in layers.values() for one in layer.findings)]))


def _count_threads(workspace: Workspace) -> int:
    """The modes are computed side by side, unless a cluster takes their tiles, one mode after the other."""
    return 1 if workspace.config.dask.scheduler else THREADS


def _may_pass(error: Exception) -> bool:
    return isinstance(error, ClusterLostError | MemoryError)
