"""The roads' scenarios with errors laid over their inputs. Each sample goes through the method as an element."""

import numpy as np

from rescreen.risk.curves import round_half_up
from rescreen.risk.effects import SUBSTANCES
from rescreen.risk.uncertainty.draws import Draws, name_squares
from rescreen.road.columns import COLUMNS
from rescreen.road.method.inputs import DENSITIES, PEOPLE_INPUTS, encode_known
from rescreen.road.method.people import People
from rescreen.screening.mode import Inputs, Network

DRAWN = {  # column → the input whose error it takes
    **{f"{substance}_share": substance for substance in SUBSTANCES},
    "aadt": "traffic",
    "heavy_share": "heavy_share",
    **{name: name.partition("_")[0] for name in DENSITIES},
}


class Sampler:
    """Traffic errs by counter, the shares of goods by line, and people by square kilometre."""

    def __init__(self, network: Network, inputs: Inputs) -> None:
        elements, self._parameters = network.elements, inputs.parameters
        self._people, self._inputs = People(self._parameters), encode_known(elements, self._parameters)
        self._marks = {column: elements[COLUMNS[column].mark].tolist() for column in DRAWN}
        lines = "road " + elements["line_id"]
        counters = elements.get("counter", lines).astype("str").replace("", None).fillna(lines)
        self._keys = dict.fromkeys(SUBSTANCES, lines.tolist()) | dict.fromkeys(
            ("traffic", "heavy_share"), counters.tolist()
        )
        self._keys |= dict.fromkeys(("residents", "jobs"), name_squares(elements))

    def list_curves(self, position: int) -> list[int]:
        return [position]

    def draw(self, position: int, draws: Draws) -> tuple[np.ndarray, np.ndarray]:
        inputs = {name: np.full(len(draws.ones), self._inputs[name][position]) for name in PEOPLE_INPUTS}
        for column, name in DRAWN.items():
            if inputs[column][0]:
                drawn = inputs[column] * draws.factor(name, self._keys[name][position], self._marks[column][position])
                inputs[column] = np.minimum(drawn, 1) if column.endswith("_share") else drawn
        inputs["rate_factor"] = inputs["rate_factor"] * draws.release_rate("road")
        deaths, frequency, is_supplied = [], [], self._parameters.is_supplied("effects.lethality")
        for substance, scenarios in self._people.find_scenarios(inputs).items():
            extent = scenarios.extent * draws.lethality("road", substance, is_supplied)
            can_be_severe = extent.max(axis=1) >= self._parameters["criteria.severe_deaths"] - 0.5
            deaths.append(round_half_up(extent[can_be_severe]))
            frequency.append(scenarios.frequency[can_be_severe])
        return np.vstack(deaths).T, np.vstack(frequency).T
