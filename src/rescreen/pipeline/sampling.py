"""A pipeline's outcomes with factors on their inputs: drawn for `uncertainty`, and ranged for `sensitivity`."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from rescreen.pipeline.method.population import list_population_outcomes
from rescreen.pipeline.method.rates import find_fire_frequencies
from rescreen.pipeline.method.windows import lay_windows
from rescreen.pipeline.screen import SITE, list_layers, sort_people
from rescreen.risk.uncertainty.draws import Draws, name_squares
from rescreen.screening.mode import Inputs, Network, Surroundings

MARKS = {
    "residents": "residents_mark",
    "jobs": "jobs_mark",
    "traffic": "roads_mark",
}  # of the inputs that deaths follow
PARTS = list(MARKS)


def split_deaths(elements: pd.DataFrame, surroundings: Surroundings) -> dict[str, pd.DataFrame]:
    """List each layer's outcomes, with the part of their `deaths` that grows with each of PARTS."""
    layers = {
        name: one.assign(**dict.fromkeys(PARTS, 0.0)) for name, one in list_layers(elements, surroundings).items()
    }
    if "roads" in layers:
        layers["roads"]["traffic"] = layers["roads"]["deaths"]
    parameters, people, keys = surroundings.parameters, sort_people(surroundings), ["element", "scenario", "situation"]
    # A situation with gatherings has the residents and workers of its period.
    cases = layers["population"][keys].assign(
        situation=lambda one: one["situation"] % len(parameters["presence.periods"])
    )
    for name, kind in {"residents": "residents", "jobs": "workers"}.items():
        alone = list_population_outcomes(pd.DataFrame(elements[SITE]), {kind: people[kind]}, parameters)
        layers["population"][name] = cases.merge(alone, "left", keys)["deaths"].fillna(0).to_numpy()
    return layers


def model_element(element: pd.Series, surroundings: Surroundings) -> tuple[pd.DataFrame, Callable]:
    """Return the factors on an element's inputs (`value`, `mark`), and its expected deaths for a table of them."""
    outcomes = pd.concat(split_deaths(pd.DataFrame([element]), surroundings).values())
    per_fire = outcomes[["deaths", *PARTS]].mul(outcomes["share"], axis=0).sum()
    factors = {name: (float(per_fire[name] > 0), element.get(mark, "measured")) for name, mark in MARKS.items()}

    def expect(table: pd.DataFrame) -> np.ndarray:
        deaths = (np.nan if element["unknown_reason"] else per_fire["deaths"]) + (
            table[PARTS].to_numpy(float) - 1
        ) @ per_fire[PARTS].to_numpy()
        return deaths * table["rupture_rate"].to_numpy(float) * find_fire_frequencies(table, surroundings.parameters)

    return pd.DataFrame(factors | {"rupture_rate": (1.0, "estimated")}, ["value", "mark"]).T, expect


class Sampler:
    """A curve is that of one layer in one sliding window. It takes the errors of the window's first element."""

    def __init__(self, network: Network, inputs: Inputs) -> None:
        elements, self._parameters = network.elements, inputs.parameters
        self._windows, self._squares = lay_windows(elements, self._parameters), name_squares(elements)
        self._scale, self._longest = self._windows.scale, int(self._windows.size.max(initial=0))
        self._marks = {name: elements[mark].tolist() for name, mark in MARKS.items() if mark in elements}
        layers = split_deaths(elements, Surroundings(network.nearby, self._parameters, inputs.reuse))
        self._outcomes = {name: one[["deaths", "frequency", *PARTS]].to_numpy(float) for name, one in layers.items()}
        self._offsets = {
            name: one["element"].searchsorted(np.arange(len(elements) + 1)) for name, one in layers.items()
        }

    def list_curves(self, position: int) -> list[tuple[str, int]]:
        first, size = max(position - self._longest + 1, 0), self._windows.size
        holding = [window for window in range(first, position + 1) if position < window + size[window]]
        return [(layer, one) for layer in self._outcomes for one in holding if len(self._select(layer, one))]

    def draw(self, curve: tuple[str, int], draws: Draws) -> tuple[np.ndarray, np.ndarray]:
        outcomes, window = self._select(*curve), curve[1]
        is_hit = np.ravel(outcomes[:, 2:].any(axis=0))
        names = [name for name, is_there in zip(PARTS, is_hit, strict=True) if is_there]
        more = [draws.factor(name, self._squares[window], self._marks[name][window]) - 1 for name in names]
        lethality = draws.lethality("pipeline", "gas", self._parameters.is_supplied("pipeline.lethality"))
        deaths = np.array([draws.ones, *more]).T @ outcomes[:, np.append([True, False], is_hit)].T * lethality[:, None]
        can_be_severe = deaths.max(axis=0) >= self._parameters["criteria.severe_deaths"] - 0.5
        frequency = np.outer(draws.release_rate("pipeline"), outcomes[can_be_severe, 1] * self._scale[window])
        return np.maximum(deaths[:, can_be_severe], 0), frequency

    def _select(self, layer: str, window: int) -> np.ndarray:
        offsets = self._offsets[layer]
        return self._outcomes[layer][offsets[window] : offsets[window + self._windows.size[window]]]
