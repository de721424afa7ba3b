"""The random errors of a Monte Carlo run.

An error depends only on the seed, its input and its key, such as a section. So what shares a key errs together, and
an element's answer is the same whatever else is in the run.
"""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import ndtr

from rescreen.messages import msg
from rescreen.risk.effects import SUBSTANCES
from rescreen.risk.parameters import Parameters
from rescreen.risk.sensitivity.ranges import KNOWN

INPUTS = {
    "release_rate": msg("release rates"),
    "lethality": msg("lethalities"),
    "goods": msg("dangerous goods"),
    "traffic": msg("road traffic"),
    "heavy_share": msg("heavy goods vehicles"),
    "switch_class": msg("switches"),
    "speed": msg("freight speeds"),
    "residents": msg("residents"),
    "jobs": msg("jobs"),
    "platforms": msg("people on platforms"),
}
GROUPS = dict.fromkeys(SUBSTANCES, "goods")  # each is drawn apart, but one delivery has them all
Z_95 = 1.645


@dataclass(frozen=True)
class Draws:
    """The errors of one run, each an array with a value for every sample.

    `improvable` gathers the errors that were asked for and that better data would narrow, by input and key.
    """

    parameters: Parameters
    samples: int
    seed: int = 0
    only: tuple[str, ...] = ()  # if any, all other inputs keep their values
    measured: str = ""  # an input that is taken as measured everywhere
    picked: slice | np.ndarray = field(default_factory=lambda: slice(None))  # the samples that are wanted
    improvable: dict[tuple[str, str], np.ndarray] = field(default_factory=dict)

    @cached_property
    def ones(self) -> np.ndarray:
        return np.ones(self.samples)[self.picked]

    def measuring(self, name: str, picked: np.ndarray | None = None) -> Self:
        return replace(self, measured=name, picked=slice(None) if picked is None else picked, improvable={})

    def is_drawn(self, name: str) -> bool:
        return not self.only or name in self.only or GROUPS.get(name) in self.only

    def factor(self, name: str, key: str, mark: str) -> np.ndarray:
        """Draw the factor on an attribute, which is wider if its mark says that it is not measured."""
        measured, estimated = self.parameters[f"uncertainty.{name}"]
        is_open = estimated != measured and self._is_open(name, key, mark)
        return self.lognormal(name, key, np.log(estimated if is_open else measured) / Z_95)

    def choose(self, name: str, key: str, mark: str, shares: np.ndarray) -> np.ndarray | None:
        """Draw the position of a class by these shares, or return None if the class stays as it is."""
        if not (self.parameters[f"uncertainty.{name}"] and self._is_open(name, key, mark)):
            return None
        return np.searchsorted(np.cumsum(shares)[:-1] / np.sum(shares), ndtr(self._normal(name, key)))

    def release_rate(self, mode: str) -> np.ndarray:
        sigma = np.log(self.parameters[f"uncertainty.{mode}_release_rate"]) / Z_95
        return self.lognormal("release_rate", mode, sigma)

    def counted_rate(self, mode: str, count: int, sigma: float) -> np.ndarray:
        """Draw the factor on a rate that rests on so many events, and on a trend with this standard error."""
        if not (self.parameters[f"uncertainty.{mode}_release_rate"] and self.is_drawn("release_rate")):
            return self.ones
        counts = _draw_gamma(self.seed, mode, count + 0.5, self.samples)[self.picked]
        return counts / count * self.lognormal("release_rate", mode, sigma)

    def lethality(self, mode: str, substance: str, is_supplied: bool) -> np.ndarray:
        factor = self.parameters[f"uncertainty.{'supplied' if is_supplied else mode}_lethality"]
        return self.lognormal("lethality", f"{mode} {substance}", np.log(factor) / Z_95)

    def lognormal(self, name: str, key: str, sigma: float) -> np.ndarray:
        return np.exp(sigma * self._normal(name, key)) if self.is_drawn(name) else self.ones

    def _normal(self, name: str, key: str) -> np.ndarray:
        return _draw_normal(self.seed, name, key, self.samples)[self.picked]

    def _is_open(self, name: str, key: str, mark: str) -> bool:
        group = GROUPS.get(name, name)
        is_open = mark not in KNOWN and group != self.measured and self.is_drawn(name)
        if is_open:
            self.improvable[group, f"{name} {key}"] = self._normal(name, key)
        return is_open


def name_squares(elements: pd.DataFrame) -> list[str]:
    """Return the key of each element's square kilometre, within which the counts of people err together."""
    return [f"{east:.0f} {north:.0f}" for east, north in elements[["east", "north"]].to_numpy(float) // 1000]


def _make_generator(seed: int, name: str, key: str) -> np.random.Generator:
    return np.random.default_rng(int.from_bytes(hashlib.sha256(f"{seed} {name} {key}".encode()).digest()[:16]))


@lru_cache(maxsize=256)
def _draw_normal(seed: int, name: str, key: str, samples: int) -> np.ndarray:
    return _make_generator(seed, name, key).standard_normal(samples)


@lru_cache(maxsize=4)
def _draw_gamma(seed: int, key: str, shape: float, samples: int) -> np.ndarray:
    return _make_generator(seed, "count", key).gamma(shape, size=samples)
