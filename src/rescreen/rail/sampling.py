"""The railways' scenarios with errors laid over their inputs."""

from functools import lru_cache

import numpy as np

from rescreen.rail.columns import COLUMNS
from rescreen.rail.corridors import pair_neighbours, sum_corridor
from rescreen.rail.method.frequency import COUNTED_CLASSES, TONNES, find_release_frequencies
from rescreen.rail.method.scenarios import GROUPS, Exposure, build_model, build_scenarios, find_exposure
from rescreen.rail.rates import describe_error
from rescreen.risk.effects import SUBSTANCES
from rescreen.risk.uncertainty.draws import Draws, name_squares
from rescreen.screening.mode import Inputs, Network


class Sampler:
    """Deaths are linear in each group of people, and frequencies in the releases of each line of a corridor."""

    def __init__(self, network: Network, inputs: Inputs) -> None:
        elements, parameters = network.elements, inputs.parameters
        self._parameters, self._model, self._rate = parameters, build_model(parameters), describe_error(inputs)
        self._own = find_exposure(elements, parameters, is_alone=True)
        self._trains = sum_corridor(elements, self._own.trains, skip_unknown=True)
        pairs = pair_neighbours(elements).query("neighbour >= 0")
        self._neighbours = pairs.groupby("element")["neighbour"].agg(list).to_dict()
        normalised = elements["normalisation_factor"] / np.where(elements["switch_class"] == "high", self._high, 1)
        self._by_class = np.nan_to_num(  # elements × classes × substances
            [
                find_release_frequencies(
                    elements.assign(
                        switch_class=name, normalisation_factor=normalised * (self._high if name == "high" else 1)
                    ),
                    parameters,
                )
                for name in COUNTED_CLASSES
            ]
        ).swapaxes(0, 1)
        self._ids, self._sections = elements["element_id"].tolist(), elements["section"].tolist()
        self._squares = name_squares(elements)
        columns = dict(zip(SUBSTANCES, TONNES, strict=True)) | {"speed": "speed_kmh", "switch_class": "switch_class"}
        columns |= {group: f"{group}_0_50" for group in GROUPS}
        self._marks = {name: elements[COLUMNS[column].mark].tolist() for name, column in columns.items()}
        self._is_substance = self._model.scenario_substance == np.arange(len(SUBSTANCES))[:, None]
        self._split = lru_cache(maxsize=1)(self._split_scenarios)

    @property
    def _high(self) -> float:
        return self._parameters["rail.switch_normalisation"]

    def list_curves(self, position: int) -> list[int]:
        return [position] if any(self._own.releases[at].any() for at in self._list_corridor(position)) else []

    def draw(self, position: int, draws: Draws) -> tuple[np.ndarray, np.ndarray]:
        deaths, shares, groups = self._split(position)
        people = [draws.factor(one, self._squares[position], self._marks[one][position]) for one in groups]
        is_supplied = self._parameters.is_supplied("rail.lethality")
        lethality = [draws.lethality("rail", substance, is_supplied) for substance in SUBSTANCES]
        factors = (np.array([*people, draws.ones])[:, None] * lethality).reshape(-1, len(draws.ones))
        can_be_severe = factors.max(axis=1) @ deaths >= self._parameters["criteria.severe_deaths"] - 0.5
        releases = sum(self._draw_releases(at, draws) for at in self._list_corridor(position))
        releases = releases * draws.counted_rate("rail", *self._rate)
        deaths = np.matmul(factors.T, deaths[:, can_be_severe], dtype="f4")  # single precision halves the time
        deaths += 0.5
        return np.floor(deaths, out=deaths), np.matmul(releases.T, shares[:, can_be_severe], dtype="f4")

    def _list_corridor(self, position: int) -> list[int]:
        return [position, *self._neighbours.get(position, ())]

    def _split_scenarios(self, position: int) -> tuple[np.ndarray, np.ndarray, list[str]]:
        """Return the deaths by group and substance, each substance's shares of its releases, and the groups.

        After the groups that have any deaths come those in the train.
        """
        of_group = np.repeat(np.eye(len(GROUPS)), self._own.densities.shape[1] // len(GROUPS), axis=1)
        releases, trains = np.ones((len(GROUPS), len(SUBSTANCES))), np.full(len(GROUPS), self._trains[position])
        scenarios = build_scenarios(Exposure(releases, of_group * self._own.densities[position], trains), self._model)
        is_hit, happens = scenarios.beside.any(axis=1), scenarios.frequency[0] > 0
        deaths = np.vstack([scenarios.beside[is_hit], scenarios.aboard])[:, None] * self._is_substance
        shares = scenarios.frequency[0] * self._is_substance
        groups = [group for group, is_there in zip(GROUPS, np.ravel(is_hit), strict=True) if is_there]
        return deaths.reshape(-1, len(happens))[:, happens], shares[:, happens], groups

    def _draw_releases(self, at: int, draws: Draws) -> np.ndarray:
        """Return one line's releases, as substances × samples."""
        section, marks = f"rail {self._sections[at]}", {name: marks[at] for name, marks in self._marks.items()}
        shares = self._parameters["rail.switch_class_shares"]
        classes = draws.choose("switch_class", self._ids[at], marks["switch_class"], shares)
        releases = np.nan_to_num(self._own.releases[at, :, None]) if classes is None else self._by_class[at, classes].T
        goods = [draws.factor(substance, section, marks[substance]) for substance in SUBSTANCES]
        return releases * goods * draws.factor("speed", section, marks["speed"])
