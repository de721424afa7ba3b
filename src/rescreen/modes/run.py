"""Running a mode's stages, from inputs to a finished layer."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.findings import list_some
from rescreen.methods.headroom import find_goods_headroom
from rescreen.modes import find_modes, get_mode
from rescreen.modes.finish import finish_layer, join_columns
from rescreen.modes.layer import Layer
from rescreen.modes.mode import Ground, Inputs, Mode, Network, Screened

Stage = Callable[[str, pd.DataFrame, Ground], Screened]
Spread = Callable[[Stage, str, pd.DataFrame, Ground], Screened]  # runs a local stage, whole or in tiles


def run_whole(stage: Stage, mode_name: str, elements: pd.DataFrame, ground: Ground) -> Screened:
    return ground.reuse(stage, mode_name, elements, ground)


def compute_layers(inputs: Inputs) -> dict[str, Layer]:
    """Screen every mode that the inputs switch on."""
    return {name: screen_layer(get_mode(name), one, inputs) for name, one in build_networks(inputs).items()}


def screen_networks(inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Give each mode's elements with their results, and none of what only a release needs."""
    screened = {}
    for name, network in build_networks(inputs).items():
        mode = get_mode(name)
        results = _screen_checked(mode, network.elements, make_ground(mode, network, inputs)).results
        screened[name] = _keep_inside(join_columns(network.elements, results))
    return screened


def build_networks(inputs: Inputs, spread: Spread = run_whole) -> dict[str, Network]:
    """Return the elements with all their attributes, for each mode that has any in the area."""
    networks = {mode.name: add_attributes(mode, inputs, spread) for mode in find_modes(inputs.deliveries)}
    filled = {name: network for name, network in networks.items() if select_inside(network.elements).any()}
    if not filled:
        raise UsageError(
            f"rescreen.toml, area: {list(inputs.area or ())} holds no element of the network. "
            f"Give west, south, east and north in {inputs.crs}, or leave the area out."
        )
    return filled


def add_attributes(mode: Mode, inputs: Inputs, spread: Spread = run_whole) -> Network:
    network = mode.build_network(inputs)
    if network.elements.empty:
        return network
    added = spread(surround_elements, mode.name, _drop_shapes(network), make_ground(mode, network, inputs))
    return replace(network, elements=join_columns(network.elements, added.results))


def screen_layer(mode: Mode, network: Network, inputs: Inputs, spread: Spread = run_whole) -> Layer:
    screened = spread(screen_elements, mode.name, _drop_shapes(network), make_ground(mode, network, inputs))
    elements = _keep_inside(join_columns(network.elements, screened.results))
    network = replace(network, elements=elements.reset_index(drop=True))
    return finish_layer(mode, network, screened.curves, mode.renew_rates(inputs), inputs)


def make_ground(mode: Mode, network: Network, inputs: Inputs) -> Ground:
    return Ground(network.nearby, mode.narrow(inputs).parameters, inputs.reuse)


def surround_elements(mode_name: str, elements: pd.DataFrame, ground: Ground) -> Screened:
    return Screened(get_mode(mode_name).surround(elements, ground), pd.DataFrame())


def screen_elements(mode_name: str, elements: pd.DataFrame, ground: Ground) -> Screened:
    mode = get_mode(mode_name)
    screened = _screen_checked(mode, elements, ground)
    results = screened.results.assign(
        headroom_goods=find_goods_headroom(screened.results["exceedance"].to_numpy(), ground.parameters),
        headroom_people=mode.find_people_headroom(join_columns(elements, screened.results), ground),
    )
    return Screened(results, screened.curves)


def _screen_checked(mode: Mode, elements: pd.DataFrame, ground: Ground) -> Screened:
    """A figure that is no number drops out of a curve, which would then look green."""
    screened = mode.screen(elements, ground)
    known = screened.results.loc[screened.results["colour"] != "unknown", ["exceedance", "expected_deaths"]]
    if not np.isfinite(known.to_numpy(float)).all():
        supplied = list_some(name for name in ground.parameters if ground.parameters.is_supplied(name))
        raise UsageError(
            f"Some {mode.name} results are no numbers. Check the supplied parameters ({supplied or 'none'})."
        )
    return screened


def select_inside(elements: pd.DataFrame) -> np.ndarray:
    """A mode may carry elements beyond the area, for the sake of their neighbours inside it."""
    return ~elements["is_outside"].to_numpy(bool) if "is_outside" in elements else np.ones(len(elements), bool)


def _keep_inside(elements: pd.DataFrame) -> pd.DataFrame:
    is_inside = select_inside(elements)
    return elements if is_inside.all() else elements[is_inside]


def _drop_shapes(network: Network) -> pd.DataFrame:
    """The local stages read midpoints. Shapes are slow to hash for a step's key, and to send to a worker."""
    return pd.DataFrame(network.elements).drop(columns="geometry")
