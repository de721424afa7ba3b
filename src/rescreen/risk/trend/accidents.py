"""The trend of a yearly series of accidents, with the checks of the series and of the fit."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd
from scipy import special

from rescreen.errors import DataError
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.risk.parameters import Parameters
from rescreen.risk.trend.fits import Fit, PoissonFit, fit_least_squares, fit_plateau, fit_poisson


@dataclass(frozen=True, eq=False)
class Trend:
    """A fitted series, in accidents per unit of exposure. `trend_rate` is the curve in use in the last year."""

    file: str
    first_year: int
    last_year: int
    method: str
    mean_rate: float
    trend_rate: float
    curve: Fit  # the one in use
    least_squares: Fit | None  # the logarithm fails on a year without accidents
    poisson: PoissonFit
    table: pd.DataFrame
    findings: tuple[Finding, ...]


def fit_trend(
    series: pd.DataFrame, parameters: Parameters, until: int | None = None, method: str = "", file: str = ""
) -> Trend:
    """Fit the curves to `year`, `accidents` and `exposure`. Rows of the same year are added up."""
    yearly = _sum_years(series, until, file)
    _check_series(yearly, parameters, file)
    least_squares, poisson = fit_least_squares(yearly), fit_poisson(yearly)
    wanted = method or parameters["trend.fit"]
    curve = _fit_level_end(yearly, parameters, file) if wanted == "plateau" else poisson
    curve = least_squares if least_squares and wanted == "least_squares" else curve
    table = _tabulate(yearly, curve, least_squares, poisson, parameters["trend.confidence"])
    findings = _warn_of_recent_years(table, wanted, parameters, file)
    if wanted == "least_squares" and not least_squares:
        findings.append(_warn_of_empty_years(table, file))
    return Trend(
        file=file,
        first_year=int(table.year.iloc[0]),
        last_year=poisson.origin,
        method="poisson" if curve is poisson else wanted,
        mean_rate=float(table.rate.mean()),
        trend_rate=float(table.trend_rate.iloc[-1]),
        curve=curve,
        least_squares=least_squares,
        poisson=poisson,
        table=table,
        findings=tuple(findings),
    )


def read_rate(trend: Trend, year: int, parameters: Parameters) -> float:
    """Return the value of the curve in use in a year, which must not be far from the series."""
    first, last, reach = trend.first_year, trend.last_year, parameters["trend.most_extrapolated_years"]
    if not first - reach <= year <= last + reach:
        _refuse(
            msg(
                "The series covers {first} to {last}, but its trend is needed for {year}.",
                first=first,
                last=last,
                year=year,
            ),
            msg("A trend is carried {reach:g} years at most. Supply a series that comes closer.", reach=reach),
            trend.file,
        )
    return float(trend.curve.predict(year))


def compare_recent_years(table: pd.DataFrame, parameters: Parameters) -> tuple[float, float, float]:
    """Return the last years' accidents, those that the curve expects, and the chance of so many or more."""
    recent = table.tail(int(parameters["trend.recent_years"]))
    observed, expected = float(recent.accidents.sum()), float((recent.trend_rate * recent.exposure).sum())
    return observed, expected, float(special.gammainc(observed, expected)) if observed else 1.0


def _sum_years(series: pd.DataFrame, until: int | None, file: str) -> pd.DataFrame:
    series = series[["year", "accidents", "exposure"]].astype(float)
    if not (np.isfinite(series) & (series >= 0)).all(axis=None):
        _refuse(msg("A year, a count or an exposure is empty or negative."), msg("Fill in every value."), file)
    if until is not None and until > series.year.max():
        message = msg("The series ends in {last:.0f}, before {until}.", last=series.year.max(), until=until)
        _refuse(message, msg("Add the later years."), file)
    kept = series if until is None else series[series.year <= until]
    # Sorted first, so that the order of the rows cannot change the last bit of a sum.
    return kept.sort_values(list(kept)).groupby("year", as_index=False).sum().astype({"year": int})


def _check_series(yearly: pd.DataFrame, parameters: Parameters, file: str) -> None:
    if len(yearly) < (fewest := parameters["trend.fewest_years"]):
        message = msg("A trend needs {fewest:g} years, but the series has {count}.", fewest=fewest, count=len(yearly))
        _refuse(message, msg("Add years."), file)
    if gaps := sorted(set(range(yearly.year.min(), yearly.year.max())) - set(yearly.year)):
        remedy = msg("Add every year, with 0 accidents if there were none.")
        _refuse(msg("The series has no row for {years}.", years=list_some(gaps)), remedy, file)
    if idle := yearly.year[yearly.exposure == 0].tolist():
        _refuse(msg("No kilometres were travelled in {years}.", years=list_some(idle)), msg("Fill them in."), file)
    if (yearly.accidents > 0).sum() < 2:
        _refuse(msg("Fewer than two years have an accident, which shows no trend."), msg("Add years."), file)


def _fit_level_end(yearly: pd.DataFrame, parameters: Parameters, file: str) -> Fit:
    level = parameters["trend.level_years"]
    if not (plateau := fit_plateau(yearly, level)):
        message = msg("A plateau needs two years of trend and {level:g} level years after them.", level=level)
        _refuse(message, msg("Add years, or choose another trend.fit."), file)
    return plateau


def _tabulate(
    yearly: pd.DataFrame, curve: Fit, least_squares: Fit | None, poisson: PoissonFit, confidence: float
) -> pd.DataFrame:
    low, high = poisson.bound(yearly.year, confidence)
    return yearly.assign(
        rate=yearly.accidents / yearly.exposure,
        trend_rate=curve.predict(yearly.year),
        least_squares_rate=least_squares.predict(yearly.year) if least_squares else np.nan,
        poisson_rate=poisson.predict(yearly.year),
        poisson_low=low,
        poisson_high=high,
    )


def _warn_of_recent_years(table: pd.DataFrame, method: str, parameters: Parameters, file: str) -> list[Finding]:
    observed, expected, chance = compare_recent_years(table, parameters)
    if chance >= parameters["trend.significance"]:
        return []
    message = msg(
        "The last {years:g} years had {seen:,.0f} accidents, but the trend curve expects {due:,.1f} (p = {p:.3f}).",
        years=min(len(table), parameters["trend.recent_years"]),
        seen=observed,
        due=expected,
        p=chance,
    )
    remedy = msg("The trend rate may be too low: compare it with the rates of those years.")
    plateau = None if method == "plateau" else fit_plateau(table, parameters["trend.level_years"])
    if plateau and (factor := np.exp(plateau.level) / table.trend_rate.iloc[-1]) > 1:
        remedy = msg(
            'Setting trend.fit = "plateau" keeps the rate level from {year} on, and raises it {factor:.2f} times.',
            year=plateau.origin,
            factor=factor,
        )
    return [Finding("trend_recent_years", "warning", message, remedy, file=file)]


def _warn_of_empty_years(table: pd.DataFrame, file: str) -> Finding:
    years = list_some(table.year[table.accidents == 0])
    message = msg("There was no accident in {years}, so the Poisson fit is used instead of least squares.", years=years)
    return Finding("trend_fit", "warning", message, msg("Check that no count is missing."), file=file)


def _refuse(message: str, remedy: str, file: str) -> NoReturn:
    raise DataError(Finding("trend_series", "blocking", message, remedy, file=file))
