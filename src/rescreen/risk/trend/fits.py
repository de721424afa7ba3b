"""Three ways to fit a falling or rising rate to `year`, `accidents` and `exposure`."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special


@dataclass(frozen=True)
class Fit:
    """A rate that changes by the same share each year: ln(rate) = level + slope × (year − origin)."""

    origin: int
    level: float
    slope: float

    def predict(self, years: ArrayLike) -> np.ndarray:
        return np.exp(self.level + self.slope * (np.asarray(years) - self.origin))


@dataclass(frozen=True)
class PoissonFit(Fit):
    variances: tuple[float, float, float]  # of level and slope, and their covariance, before widening
    dispersion: float

    def bound(self, years: ArrayLike, confidence: float) -> tuple[np.ndarray, np.ndarray]:
        """Return the curve's interval, widened where the counts scatter more than Poisson's do."""
        lag = np.asarray(years) - self.origin
        of_level, of_slope, of_both = self.variances
        variance = (of_level + 2 * lag * of_both + lag**2 * of_slope) * max(1, self.dispersion)
        factor = np.exp(special.ndtri((1 + confidence) / 2) * np.sqrt(variance))
        return self.predict(years) / factor, self.predict(years) * factor


@dataclass(frozen=True)
class Plateau(Fit):
    """A rate that changes until its `origin`, the break year, and is level from then on."""

    def predict(self, years: ArrayLike) -> np.ndarray:
        return super().predict(np.minimum(years, self.origin))


def fit_least_squares(yearly: pd.DataFrame) -> Fit | None:
    """Fit a straight line to the logarithm of the yearly rates, if no year is without accidents."""
    if (yearly.accidents == 0).any():
        return None
    origin = int(yearly.year.max())
    slope, level = np.polyfit(yearly.year - origin, np.log(yearly.accidents / yearly.exposure), 1)
    return Fit(origin, float(level), float(slope))


def fit_poisson(yearly: pd.DataFrame) -> PoissonFit:
    """Fit a Poisson regression with a log link and the exposure as its offset."""
    origin = int(yearly.year.max())
    fit = _regress(yearly, origin)
    (of_level, of_both), (_, of_slope) = fit.cov_params().tolist()
    level, slope = fit.params.tolist()
    dispersion = float(fit.pearson_chi2 / (len(yearly) - 2))
    return PoissonFit(origin, level, slope, (of_level, of_slope, of_both), dispersion)


def fit_plateau(yearly: pd.DataFrame, level_years: int) -> Plateau | None:
    """Fit the Poisson trend up to the likeliest break year that so many level years follow, if there is one."""
    has_accidents_before = yearly.accidents.cumsum().shift(fill_value=0) > 0  # or the slope has no bound
    years = yearly.year[has_accidents_before & (yearly.year <= yearly.year.max() - level_years)]
    fits = {year: _regress(yearly, year) for year in years}
    if not fits:
        return None
    best = max(fits, key=lambda year: round(fits[year].llf, 9))
    return Plateau(best, *fits[best].params.tolist())


def _regress(yearly: pd.DataFrame, origin: int) -> Any:
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    design = np.column_stack([np.ones(len(yearly)), np.minimum(yearly.year - origin, 0)])
    with warnings.catch_warnings(action="ignore"):  # it complains of a series that it fits exactly
        return GLM(yearly.accidents.to_numpy(), design, Poisson(), exposure=yearly.exposure.to_numpy()).fit()
