"""The scenarios of a release: each effect, in each period, with and without a passenger train."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import pandas as pd

from rescreen.messages import join, msg
from rescreen.rail.method.frequency import find_release_frequencies
from rescreen.risk.effects import SUBSTANCES, Effects, load_effects
from rescreen.risk.parameters import Parameters

RINGS_M = (0, 50, 250, 500, 2500)
GROUPS = ("residents", "jobs", "platforms")
DENSITIES = tuple(f"{group}_{inner}_{outer}" for group in GROUPS for inner, outer in pairwise(RINGS_M))
# Only a what-if has these: patients, who are always there, and a crowd in the open.
VISITORS = [f"{group}_{inner}_{outer}" for group in ("sensitive", "gathering") for inner, outer in pairwise(RINGS_M)]
CORRIDOR = [*(f"corridor_{name}_releases" for name in SUBSTANCES), "corridor_trains_per_day"]
HALF_DAY_S = 12 * 3600


@dataclass(frozen=True)
class Model:
    """The consequence model: all that is the same for every element."""

    effects: Effects
    periods: list[str]
    substance: np.ndarray  # effects: position in SUBSTANCES
    weight: np.ndarray  # effects × periods: probability given a release
    deaths_per_density: np.ndarray  # DENSITIES and VISITORS × effects × periods
    train_deaths: np.ndarray  # effects
    caught_per_train: np.ndarray  # substances × periods: probability for each train a day

    @property
    def scenario_substance(self) -> np.ndarray:
        return np.repeat(self.substance, 2 * len(self.periods))

    @property
    def names(self) -> list[str]:
        periods = [msg(period.replace("_", " ")) for period in self.periods]
        trains = msg("no train"), msg("passenger train")
        return [join(one, ", ") for one in product(self.effects.labels, periods, trains)]


@dataclass(frozen=True)
class Exposure:
    """The releases, people and trains of each element. Slicing gives a batch."""

    releases: np.ndarray  # elements × substances
    densities: np.ndarray  # elements × DENSITIES; nobody beside a tunnel
    trains: np.ndarray

    def __getitem__(self, rows: slice) -> "Exposure":
        return Exposure(self.releases[rows], self.densities[rows], self.trains[rows])


@dataclass(frozen=True)
class Scenarios:
    """Elements × scenarios, by effect, then period, then without and with a train. Deaths are unrounded."""

    frequency: np.ndarray
    beside: np.ndarray
    aboard: np.ndarray  # the same for all elements


def build_model(parameters: Parameters) -> Model:
    effects, periods = load_effects(parameters, "rail"), parameters.table("presence.periods")
    substance = pd.Index(SUBSTANCES).get_indexer(effects.substances)
    reach = np.array([parameters[f"rail.{name}_reach"] for name in effects.substances])
    radii = reach[:, None] * np.array([0, *parameters["rail.effect_rings_m"]])
    hours = np.array(parameters["presence.weekly_hours"], dtype=float)
    day_share, train_m = parameters["rail.train_day_share"], parameters["rail.train_reach_m"]
    train_shares = np.where(periods["time_of_day"] == "day", day_share, 1 - day_share)
    aboard = parameters["rail.train_passengers"] * np.diff(np.minimum(radii, train_m)) / train_m
    exposure_s = [parameters[f"rail.{name}_exposure_s"] for name in SUBSTANCES]
    return Model(
        effects,
        list(periods["period"]),
        substance,
        weight=effects.find_probabilities(parameters["rail.off_share"])[:, None] * hours / hours.sum(),
        deaths_per_density=_weigh_densities(effects, radii, periods, parameters),
        train_deaths=(effects.in_vehicles * aboard).sum(axis=1),
        caught_per_train=np.outer(exposure_s, train_shares) / HALF_DAY_S,
    )


def _weigh_densities(effects: Effects, radii: np.ndarray, periods: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    on_platforms = np.where(periods["time_of_day"] == "day", 1, parameters["rail.platform_night_ratio"])
    presence = [  # for each group: the share present, and the share of those outdoors
        *(periods[[f"{who}_present", f"{who}_outdoors"]].to_numpy(float).T for who in ("residents", "workers")),
        (on_platforms, 1 - parameters["rail.platform_sheltered_share"]),
        (np.ones(len(periods)), periods["residents_outdoors"].to_numpy(float)),
        (np.ones(len(periods)), 1.0),
    ]
    overlaps_km2 = [np.diff(np.pi * np.clip(radii, *ring) ** 2) / 1e6 for ring in pairwise(RINGS_M)]
    return np.array(
        [
            np.outer((effects.outdoors * overlap).sum(axis=1), present * outdoors)
            + np.outer((effects.indoors * overlap).sum(axis=1), present * (1 - outdoors))
            for present, outdoors in presence
            for overlap in overlaps_km2
        ]
    )


def find_exposure(elements: pd.DataFrame, parameters: Parameters, is_alone: bool = False) -> Exposure:
    """Take the releases and trains of each element's corridor, if the table has them and it is not to stand alone."""
    is_shielded = np.repeat(elements[["tunnel"]].to_numpy(bool), len(DENSITIES), axis=1)
    if parameters["rail.tunnel_platforms"] and "at_station" in elements:
        is_shielded[:, -len(DENSITIES) // len(GROUPS) :] &= ~elements[["at_station"]].to_numpy(bool)
    densities = np.where(is_shielded, 0.0, elements[list(DENSITIES)].to_numpy(float))
    if len(elements.columns.intersection(VISITORS)):
        visitors = elements.reindex(columns=VISITORS, fill_value=0.0).to_numpy(float)
        densities = np.hstack([densities, visitors * ~is_shielded[:, :1]])
    if parameters["rail.corridors"] and CORRIDOR[0] in elements and not is_alone:
        return Exposure(elements[CORRIDOR[:-1]].to_numpy(float), densities, elements[CORRIDOR[-1]].to_numpy(float))
    trains = elements["passenger_trains_per_day"].to_numpy(float)
    return Exposure(find_release_frequencies(elements, parameters), densities, trains)


def build_scenarios(exposure: Exposure, model: Model) -> Scenarios:
    count = len(exposure.trains)
    beside = np.zeros((count, *model.weight.shape))
    for density, deaths in zip(exposure.densities.T, model.deaths_per_density, strict=False):
        beside += density[:, None, None] * deaths
    caught = _find_train_probabilities(exposure, model)[:, model.substance]
    frequency = exposure.releases[:, model.substance, None] * model.weight
    aboard = np.outer(np.repeat(model.train_deaths, len(model.periods)), [0, 1]).ravel()
    return Scenarios(
        np.stack([frequency * (1 - caught), frequency * caught], axis=-1).reshape(count, len(aboard)),
        np.repeat(beside.reshape(count, model.weight.size), 2, axis=1),
        aboard,
    )


def _find_train_probabilities(exposure: Exposure, model: Model) -> np.ndarray:
    return np.minimum(1, exposure.trains[:, None, None] * model.caught_per_train)


def sum_deaths(exposure: Exposure, model: Model) -> np.ndarray:
    """Return the expected deaths a year and 100 m. They are linear, so no scenario need be built."""
    caught, total = _find_train_probabilities(exposure, model), np.zeros(len(exposure.trains))
    for position in range(len(SUBSTANCES)):
        weight = model.weight * (model.substance == position)[:, None]
        factors = [
            *(model.deaths_per_density[: exposure.densities.shape[1]] * weight).sum(axis=(1, 2)),
            *(model.train_deaths[:, None] * weight).sum(axis=0),
        ]
        amounts = [*exposure.densities.T, *caught[:, position].T]
        total += exposure.releases[:, position] * sum(map(np.multiply, amounts, factors))
    return total
