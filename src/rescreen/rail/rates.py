"""The release rates: a published edition, carried forward by the trend of a user's accident statistics."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from rescreen.errors import DataError
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.method.frequency import COUNTED_CLASSES, get_edition
from rescreen.risk.parameters import Parameters
from rescreen.risk.trend.accidents import Trend, fit_trend
from rescreen.risk.trend.releases import Releases, count_releases
from rescreen.screening.mode import Inputs, Rates

ROLES = ("rail_accidents", "rail_releases")
SHIPPED = "rail.accidents"


class History(NamedTuple):
    """The statistics on which a trend rests."""

    accidents: pd.DataFrame  # year, accidents, exposure
    releases: pd.DataFrame  # the year of each


def renew_rates(inputs: Inputs) -> Rates:
    parameters, edition = inputs.parameters, get_edition(inputs.parameters)
    shipped = _load_history(parameters)
    history, trend = _follow_history(shipped, inputs)
    file = inputs.deliveries["rail_releases"].file if "rail_releases" in inputs.deliveries else ""
    counted = count_releases(trend, history.releases["year"], parameters, file)
    # The edition's own frequency is recomputed by the same fit, so that its data give a factor of 1.
    # A plateau disputes the edition's fit, so it is set against that one.
    method = "least_squares" if trend.method == "plateau" else trend.method
    until_edition = history if trend.last_year >= edition.last_year else shipped
    _, base = _recompute(until_edition, edition.last_year, method, parameters)
    if not (counted.frequency and base.frequency):
        years = {"first": trend.first_year, "last": min(trend.last_year, edition.last_year)}
        message = msg("There is no release from {first} to {last}, so no trend factor can be formed.", **years)
        raise DataError(Finding("trend_releases", "blocking", message, msg("List all releases."), ROLES[1], file))
    factor = counted.frequency / base.frequency
    values = {
        "edition": edition.name,
        "last_year": trend.last_year,
        "mean_rate": trend.mean_rate,
        "trend_rate": trend.trend_rate,
        "release_frequency": counted.frequency,
        "trend_factor": factor,
        **{f"rate_{name}": rate * factor for name, rate in zip(COUNTED_CLASSES, edition.rates, strict=True)},
    }
    findings = [replace(finding, role="rail_accidents") for finding in (*trend.findings, *counted.findings)]
    years = {"last": trend.last_year, "known": shipped.accidents["year"].max()}
    if not file and years["last"] > years["known"]:
        message = msg("The accidents reach {last}, but the list of releases ends with {known}.", **years)
        remedy = msg("No release is assumed since then, which lowers the rates. Add [sources.rail_releases].")
        findings.append(Finding("trend_releases", "warning", message, remedy, "rail_releases"))
    return Rates(values, {"trend": trend.table, "editions": _compare_editions(shipped, parameters)}, tuple(findings))


def describe_error(inputs: Inputs) -> tuple[int, float]:
    """Return the count of releases on which the rates rest, and the trend's widened standard error in its last year."""
    history, trend = _follow_history(_load_history(inputs.parameters), inputs)
    variance = trend.poisson.variances[0] * max(1, trend.poisson.dispersion)
    return count_releases(trend, history.releases["year"], inputs.parameters).count, variance**0.5


def has_own_series(inputs: Inputs) -> bool:
    """Without one, an edition stands as it was published."""
    is_supplied = any(map(inputs.parameters.is_supplied, (SHIPPED, "rail.releases")))
    return is_supplied or any(role in inputs.deliveries for role in ROLES)


def convert_accidents(accidents: pd.DataFrame) -> pd.DataFrame:
    """Turn a table of rail accidents into the series that a trend is fitted to."""
    return pd.DataFrame(
        {
            "year": accidents["year"].astype(int),
            "accidents": accidents["derailments"] + accidents["collisions"],
            "exposure": accidents["million_train_km"] * 1e6,
        }
    )


def list_years(releases: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({"year": pd.DatetimeIndex(releases.get("date", [])).year})


def _load_history(parameters: Parameters) -> History:
    return History(convert_accidents(parameters.table(SHIPPED)), list_years(parameters.table("rail.releases")))


def _follow_history(shipped: History, inputs: Inputs) -> tuple[History, Trend]:
    """Continue the shipped history with the user's, and fit its trend."""
    parameters, (accidents, releases) = inputs.parameters, map(inputs.deliveries.get, ROLES)
    series = _continue(shipped.accidents, convert_accidents(accidents.table)) if accidents else shipped.accidents
    until = None if has_own_series(inputs) else get_edition(parameters).last_year
    trend = fit_trend(series, parameters, until, file=accidents.file if accidents else SHIPPED)
    if releases:
        years = _continue(shipped.releases, list_years(releases.table))
    else:
        years = shipped.releases[shipped.releases["year"] <= trend.last_year]
    return History(series, years), trend


def _continue(shipped: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """From its first year on, a user's series takes the place of the shipped one."""
    return pd.concat([shipped[~(shipped["year"] >= own["year"].min())], own], ignore_index=True)


def _recompute(history: History, until: int, method: str, parameters: Parameters) -> tuple[Trend, Releases]:
    trend = fit_trend(history.accidents, parameters, until, method)
    return trend, count_releases(trend, history.releases["year"], parameters)


def _compare_editions(shipped: History, parameters: Parameters) -> pd.DataFrame:
    """Set each edition's printed figures beside those that the shipped series gives."""
    editions = parameters.table("rail.editions")
    fits = [_recompute(shipped, year, "least_squares", parameters) for year in editions["last_year"]]
    return editions.rename(columns={name: f"rate_{name}" for name in COUNTED_CLASSES}).assign(
        recomputed_trend_rate=[trend.trend_rate for trend, _ in fits],
        recomputed_release_frequency=[releases.frequency for _, releases in fits],
        difference_percent=lambda table: (
            100 * (table["recomputed_release_frequency"] / table["printed_release_frequency"] - 1)
        ),
    )
