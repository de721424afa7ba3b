"""The steps from inputs to screened layers."""

from collections.abc import Mapping

from rescreen.errors import raise_if_blocking
from rescreen.expectations import has_network_suite, validate_network
from rescreen.modes import find_modes, get_mode
from rescreen.release.computing.stages import build_networks, screen_layer
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs, Network
from rescreen.tasks.cluster import provide_stage_runner
from rescreen.tasks.run import Run, step


@step("rates")
def renew_rates(run: Run, inputs: Inputs) -> None:
    """The later steps find the rates in the run's cache."""
    for mode in find_modes(inputs.deliveries):
        raise_if_blocking(mode.renew_rates(inputs).findings)


@step("attributes")
def assign_attributes(run: Run, inputs: Inputs) -> dict[str, Network]:
    with provide_stage_runner(run.workspace) as spread:
        networks = build_networks(
            inputs, {mode.name: mode.renew_rates(inputs) for mode in find_modes(inputs.deliveries)}, spread
        )
    for name in filter(has_network_suite, networks):  # spares hashing the others
        run.findings += run.cache(validate_network, name, networks[name])
    raise_if_blocking([*run.findings, *(finding for one in networks.values() for finding in one.findings)])
    return networks


@step("screen")
def screen(run: Run, inputs: Inputs, networks: Mapping[str, Network]) -> dict[str, Layer]:
    with provide_stage_runner(run.workspace) as spread:
        layers = {name: screen_layer(get_mode(name), one, inputs, spread) for name, one in networks.items()}
    run.findings = list(dict.fromkeys([*run.findings, *(one for layer in layers.values() for one in layer.findings)]))
    return layers
