"""How often dangerous goods are released: a small count, carried to the present by the accidents' trend."""

from collections.abc import Iterable
from dataclasses import dataclass

from scipy import special

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.risk.parameters import Parameters
from rescreen.risk.trend.accidents import Trend


@dataclass(frozen=True)
class Releases:
    """A count of releases, its exact interval a year, and the `frequency` to which the trend carries it."""

    count: int
    years: int
    frequency: float
    interval: tuple[float, float]
    findings: tuple[Finding, ...]


def count_releases(trend: Trend, years: Iterable[int], parameters: Parameters, file: str = "") -> Releases:
    """Turn the years in which releases happened into the release frequency of the series' last year."""
    years = sorted(years)
    outside = [year for year in years if not trend.first_year <= year <= trend.last_year]
    count, span = len(years) - len(outside), trend.last_year - trend.first_year + 1
    period = msg("{first} to {last}", first=trend.first_year, last=trend.last_year)
    findings = []
    if outside:
        message = msg(
            "The releases of {years} are not counted: the accidents cover {period}.",
            years=list_some(outside),
            period=period,
        )
        findings.append(Finding("trend_releases", "warning", message, msg("Supply the same years."), file=file))
    if not count:
        message = msg("There is no release from {period}, which does not make the true frequency 0.", period=period)
        findings.append(Finding("trend_releases", "warning", message, msg("Use a longer series."), file=file))
    low, high = bound_count(count, parameters["trend.confidence"])
    frequency = count / span * trend.trend_rate / trend.mean_rate
    return Releases(count, span, frequency, (low / span, high / span), tuple(findings))


def bound_count(count: int, confidence: float) -> tuple[float, float]:
    """Return the exact (Garwood) interval of a Poisson mean."""
    tail = (1 - confidence) / 2
    low = special.gammaincinv(count, tail) if count else 0.0
    return float(low), float(special.gammaincinv(count + 1, 1 - tail))
