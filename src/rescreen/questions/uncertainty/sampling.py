"""The Monte Carlo run over one mode's elements."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import COLOURS, find_exceedance
from rescreen.risk.harms import WATER_HARMS, Harm
from rescreen.risk.sensitivity.measures import share_variance
from rescreen.risk.uncertainty.curves import Sampler, cumulate_samples, read_frequencies
from rescreen.risk.uncertainty.draws import Draws

SCREENED = COLOURS[:4]
CHANCES = [f"p_{colour}" for colour in SCREENED]
QUANTILES = {"exceedance_p05": 0.05, "exceedance_p50": 0.5, "exceedance_p95": 0.95}
BAND_DEATHS = np.geomspace(1, 3000, 60)  # as multiples of the fewest severe deaths
TRIED = 1.5  # times as many samples as may have another colour
Errors = dict[tuple[str, str], np.ndarray]


@dataclass(frozen=True)
class Sampled:
    elements: pd.DataFrame  # CHANCES, `p_worse`, QUANTILES and `improve_first`; empty where the colour is unknown
    km: np.ndarray  # colours × samples
    settled_km: Counter[str]  # by estimated input: what would become sure if it were measured


class Run:
    """Samples of the exceedance factors of a mode's elements, by their positions in its network."""

    def __init__(self, sampler: Sampler, draws: Draws) -> None:
        self._sampler, self._draws, self._parameters = sampler, draws, draws.parameters
        self._rate_curve = lru_cache(maxsize=256)(self._draw_curve)  # a pipeline's elements share their windows

    def sample(self, elements: pd.DataFrame, positions: np.ndarray, advance: Callable[[], object]) -> Sampled:
        """Sample published elements that have a colour."""
        samples, limits = self._draws.samples, np.array(self._parameters["criteria.colour_limits"])
        allowed = round((1 - self._parameters["uncertainty.sure_chance"]) * samples, 6)  # samples of another colour
        km, settled_km, rows = np.zeros((len(SCREENED), samples)), Counter[str](), []
        shown, each = pd.Index(SCREENED).get_indexer(elements["colour"]), np.arange(samples)
        quantiles = np.rint(np.array([*QUANTILES.values()]) * (samples - 1)).astype(int)
        fixed = zip(
            positions,
            shown,
            elements["exceedance"],
            elements["length_m"] / 1000,
            *self._find_floors(elements),
            strict=True,
        )
        for position, own, shown_factor, length_km, least_factor, least_colour in fixed:
            factors, errors = self._rate(position)
            factors = np.maximum(factors, least_factor)
            judge = partial(_rank_colours, limits, least_factor, least_colour)
            colours = judge(factors)
            counts, shares = np.bincount(colours, minlength=len(SCREENED)), _explain_spread(factors, errors)
            km[colours, each] += length_km
            if samples - counts[own] > allowed:
                wrong = np.flatnonzero(colours != own)
                wrong = wrong[np.argsort(-np.abs(np.log(factors[wrong] + 1e-12) - np.log(shown_factor + 1e-12)))]
                for name in sorted({name for name, _ in errors}):
                    trials = self._try_measuring(position, name, wrong[: int(TRIED * allowed) + 1])
                    settled_km[name] += length_km * all((judge(one) != own).sum() <= allowed for one in trials)
            first = max(shares, key=shares.__getitem__, default="")
            rows.append((*counts / samples, counts[own + 1 :].sum() / samples, *np.sort(factors)[quantiles], first))
            advance()
        table = pd.DataFrame(rows, elements.index, [*CHANCES, "p_worse", *QUANTILES, "improve_first"])
        return Sampled(table, km, settled_km)

    def find_band(self, position: int) -> pd.DataFrame:
        """Return `deaths` and the QUANTILES of their frequency, for the element's worst curve if it has one."""
        deaths = np.unique(np.rint(BAND_DEATHS * self._parameters["criteria.severe_deaths"]))
        frequencies = np.zeros((1, len(deaths)))
        if curves := self._sampler.list_curves(position):
            worst = max(curves, key=lambda curve: self._rate_curve(curve, "")[0].mean())
            drawn = cumulate_samples(*self._sampler.draw(worst, self._draws.measuring("")), self._parameters)
            frequencies = read_frequencies(drawn, deaths)
        band = np.quantile(frequencies, [*QUANTILES.values()], axis=0).T
        return pd.DataFrame(band, columns=["p05", "p50", "p95"]).assign(deaths=deaths)

    def _find_floors(self, elements: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """Water keeps its bounds. Return the factor that it sets at least, and 1 where green is ruled out."""
        waters = [Bounds.read(elements, harm) for harm in WATER_HARMS]
        green = self._parameters["criteria.colour_limits"][0]
        is_open = [np.isinf(Bounds.read(elements, Harm.PEOPLE).worst), *(one.worst > green for one in waters)]
        return np.nan_to_num([one.at_least for one in waters]).max(axis=0), np.any(is_open, axis=0).astype(int)

    def _try_measuring(self, position: int, name: str, worst: np.ndarray) -> Iterator[np.ndarray]:
        """Yield the factors with one input measured: first in the samples that were farthest off, then in all.

        Most inputs leave too many of those few off, which settles it at a fraction of the cost.
        """
        if len(curves := self._sampler.list_curves(position)) == 1:
            yield self._draw_curve(curves[0], name, worst)[0]
        yield self._rate(position, name)[0]

    def _rate(self, position: int, measured: str = "") -> tuple[np.ndarray, Errors]:
        """Return an element's factors, and those of its errors that better data would narrow."""
        factors, errors = np.zeros(self._draws.samples), Errors()
        for curve in self._sampler.list_curves(position):
            own, improvable = self._rate_curve(curve, measured)
            factors, errors = np.maximum(factors, own), errors | improvable
        return factors, errors

    def _draw_curve(
        self, curve: Hashable, measured: str, picked: np.ndarray | None = None
    ) -> tuple[np.ndarray, Errors]:
        draws = self._draws.measuring(measured, picked)
        curves = cumulate_samples(*self._sampler.draw(curve, draws), self._parameters)
        return find_exceedance(curves, self._parameters), draws.improvable


def _rank_colours(limits: np.ndarray, least_factor: float, least_colour: int, factors: np.ndarray) -> np.ndarray:
    return np.maximum(limits.searchsorted(np.maximum(factors, least_factor)), least_colour)


def _explain_spread(factors: np.ndarray, errors: Errors) -> Counter[str]:
    """Return the share of the spread that each input explains. Errors multiply, so it is that of the logarithm."""
    shares = Counter[str]()
    if errors and np.ptp(factors) > 0:
        explained = share_variance(np.array([*errors.values()]), np.log(factors + factors.mean() / 1000))
        for (name, _), share in zip(errors, explained, strict=True):
            shares[name] += share
    return shares
