"""How often dangerous goods are released: a small count, carried to the present by the accidents' trend."""

from collections.abc import Iterable
from dataclasses import dataclass

from scipy import special

from rescreen.findings import Finding
from rescreen.messages import list_some
from rescreen.risk.parameters import Parameters
from rescreen.risk.trend.accidents import Trend


@dataclass(frozen=True)
class Releases:
    """`frequency` is carried to the last year by the trend; the exact interval is of the plain count."""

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
    period = f"{trend.first_year} to {trend.last_year}"
    findings = []
    if outside:
        message = f"The releases of {list_some(outside)} are not counted: the accidents cover {period}."
        findings.append(Finding("trend_releases", "warning", message, "Supply the same years.", file=file))
    if not count:
        message = f"There is no release from {period}, which does not make the true frequency 0."
        findings.append(Finding("trend_releases", "warning", message, "Use a longer series.", file=file))
    low, high = bound_count(count, parameters["trend.confidence"])
    frequency = count / span * trend.trend_rate / trend.mean_rate
    return Releases(count, span, frequency, (low / span, high / span), tuple(findings))


def bound_count(count: int, confidence: float) -> tuple[float, float]:
    """Return the exact (Garwood) interval of a Poisson mean."""
    tail = (1 - confidence) / 2
    low = special.gammaincinv(count, tail) if count else 0.0
    return float(low), float(special.gammaincinv(count + 1, 1 - tail))
