"""Running a mode's stages, from inputs to a finished layer."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.messages import list_some, msg
from rescreen.modes import find_modes, get_mode
from rescreen.network.elements import keep_rows
from rescreen.register.official import add_official
from rescreen.release.computing.batches import screen_in_batches
from rescreen.release.computing.finish import finish_layer, join_columns
from rescreen.risk.headroom import find_goods_headroom
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs, Mode, Network, Rates, Screened, Stage, Surroundings
from rescreen.threads import map_together

StageRunner = Callable[[Stage, str, pd.DataFrame, Surroundings], Screened]  # runs a local stage, whole or in tiles


def run_whole(stage: Stage, mode_name: str, elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
    if stage is screen_elements and get_mode(mode_name).is_separable:
        return screen_in_batches(stage, mode_name, elements, surroundings)
    return surroundings.reuse(stage, mode_name, elements, surroundings)


def compute_layers(inputs: Inputs) -> dict[str, Layer]:
    """Screen every mode that the inputs switch on."""
    return {
        name: screen_layer(get_mode(name), one, inputs)
        for name, one in build_networks(inputs, renew_rates(inputs)).items()
    }


def renew_rates(inputs: Inputs) -> dict[str, Rates]:
    """Return the rates of every mode that the inputs switch on."""
    return {mode.name: mode.renew_rates(inputs) for mode in find_modes(inputs.deliveries)}


def build_networks(
    inputs: Inputs, rates: Mapping[str, Rates], run_stage: StageRunner = run_whole, threads: int = 1
) -> dict[str, Network]:
    """Return the elements with all their attributes, for each mode that has any in the area."""
    networks = map_together(lambda name: add_attributes(get_mode(name), inputs, run_stage, rates[name]), rates, threads)
    filled = {
        name: network for name, network in zip(rates, networks, strict=True) if select_inside(network.elements).any()
    }
    if not filled:
        raise UsageError(
            "rescreen.toml, area: {area} holds no element of the network. "
            "Give west, south, east and north in {crs}, or leave the area out.",
            area=f"{inputs.area[:40]}…" if isinstance(inputs.area, str) else list(inputs.area or ()),
            crs=inputs.crs,
        )
    return filled


def prepare_network(mode: Mode, inputs: Inputs, rates: Rates | None = None) -> Network:
    """Return the elements with all that their results rest on, but for the people round them."""
    network = mode.build_network(inputs, rates)
    return network if network.elements.empty else add_official(mode.name, network, inputs)


def add_attributes(
    mode: Mode, inputs: Inputs, run_stage: StageRunner = run_whole, rates: Rates | None = None
) -> Network:
    network = prepare_network(mode, inputs, rates)
    if network.elements.empty:
        return network
    added = run_stage(surround_elements, mode.name, _drop_shapes(network), gather_surroundings(mode, network, inputs))
    return replace(network, elements=join_columns(network.elements, added.results))


def screen_layer(mode: Mode, network: Network, inputs: Inputs, run_stage: StageRunner = run_whole) -> Layer:
    screened = run_stage(screen_elements, mode.name, _drop_shapes(network), gather_surroundings(mode, network, inputs))
    elements = keep_rows(join_columns(network.elements, screened.results), select_inside(network.elements))
    network = replace(network, elements=elements)
    return finish_layer(mode, network, screened.curves, inputs)


def gather_surroundings(mode: Mode, network: Network, inputs: Inputs) -> Surroundings:
    return Surroundings(network.nearby, mode.narrow(inputs).parameters, inputs.reuse)


def surround_elements(mode_name: str, elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
    return Screened(get_mode(mode_name).method.surround(elements, surroundings), pd.DataFrame())


def screen_elements(mode_name: str, elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
    mode = get_mode(mode_name)
    screened = screen_checked(mode, elements, surroundings)
    # A green element stays so only while its worst case does.
    best, is_green = screened.results["exceedance"], screened.results["colour"] == "green"
    governing = best.mask(is_green, screened.results.get("exceedance_at_most", best))
    results = screened.results.assign(
        headroom_goods=find_goods_headroom(governing.to_numpy(), surroundings.parameters),
        headroom_people=mode.method.find_people_headroom(join_columns(elements, screened.results), surroundings),
    )
    return Screened(results, screened.curves)


def screen_checked(mode: Mode, elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
    """Screen, and refuse a figure that is no number: it drops out of a curve, which would then look green."""
    screened = mode.screen(elements, surroundings)
    known = screened.results.loc[screened.results["colour"] != "unknown", ["exceedance", "expected_deaths"]]
    if not np.isfinite(known.to_numpy(float)).all():
        names = list_some(one for one in surroundings.parameters if surroundings.parameters.is_supplied(one)) or msg(
            "none"
        )
        raise UsageError(
            "Some {mode} results are no numbers. Check the supplied parameters ({names}).", mode=mode.name, names=names
        )
    return screened


def select_inside(elements: pd.DataFrame) -> np.ndarray:
    """Say which elements lie in the area. A mode may carry others, for the sake of their neighbours inside it."""
    return ~elements["is_outside"].to_numpy(bool) if "is_outside" in elements else np.ones(len(elements), bool)


def _drop_shapes(network: Network) -> pd.DataFrame:
    """Return the elements without shapes, which local stages do not read and are slow to hash and to send."""
    return pd.DataFrame(network.elements).drop(columns="geometry")
