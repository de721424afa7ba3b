"""Two ways to fit a falling or rising rate to `year`, `accidents` and `exposure`."""

import warnings
from dataclasses import dataclass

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


def fit_least_squares(yearly: pd.DataFrame) -> Fit | None:
    """Fit a straight line to the logarithm of the yearly rates, if no year is without accidents."""
    if (yearly.accidents == 0).any():
        return None
    origin = int(yearly.year.max())
    slope, level = np.polyfit(yearly.year - origin, np.log(yearly.accidents / yearly.exposure), 1)
    return Fit(origin, float(level), float(slope))


def fit_poisson(yearly: pd.DataFrame) -> PoissonFit:
    """Fit a Poisson regression with a log link and the exposure as its offset."""
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    origin = int(yearly.year.max())
    design = np.column_stack([np.ones(len(yearly)), yearly.year - origin])
    with warnings.catch_warnings(action="ignore"):  # it complains of a series that it fits exactly
        fit = GLM(yearly.accidents.to_numpy(), design, Poisson(), exposure=yearly.exposure.to_numpy()).fit()
    (of_level, of_both), (_, of_slope) = fit.cov_params().tolist()
    level, slope = fit.params.tolist()
    dispersion = float(fit.pearson_chi2 / (len(yearly) - 2))
    return PoissonFit(origin, level, slope, (of_level, of_slope, of_both), dispersion)
