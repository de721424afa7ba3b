"""The trend of railway accidents, and the frequency of releases that follows."""

from pathlib import Path

import pandas as pd
from pydantic import BaseModel

from rescreen.findings import Finding
from rescreen.questions.delivery import read_validated
from rescreen.questions.records import Record
from rescreen.rail.rates import convert_accidents, list_years
from rescreen.risk.parameters import Parameters
from rescreen.risk.trend.accidents import fit_trend
from rescreen.risk.trend.releases import count_releases


class TrendReport(BaseModel):
    first_year: int
    last_year: int
    fit: str
    mean_rate: float
    trend_rate: float
    release_frequency: float | None = None
    confidence: float
    poisson: dict[str, float]
    releases: dict[str, int | float] | None = None
    years: list[Record]
    edition: Record | None  # the federal one whose series ends in the same year
    findings: list[Finding]


def analyse_trend(file: Path | None, releases: Path | None, until: int | None, parameters: Parameters) -> TrendReport:
    accidents, findings = _read("accidents", file, parameters)
    trend = fit_trend(convert_accidents(accidents), parameters, until, file=file.name if file else "")
    poisson = {name: trend.table[f"poisson_{name}"].iloc[-1] for name in ("rate", "low", "high")}
    report = TrendReport(
        **{name: getattr(trend, name) for name in ("first_year", "last_year", "mean_rate", "trend_rate")},
        fit=trend.method,
        confidence=parameters["trend.confidence"],
        poisson=poisson | {"slope": trend.poisson.slope, "dispersion": trend.poisson.dispersion},
        years=trend.table.to_dict("records"),
        edition=next((row for row in parameters["rail.editions"] if row["last_year"] == trend.last_year), None),
        findings=[*findings, *trend.findings],
    )
    if releases or not file:  # the shipped releases say nothing about another series
        dates, findings = _read("releases", releases, parameters)
        years = [year for year in list_years(dates)["year"] if until is None or year <= until]
        counted = count_releases(trend, years, parameters, releases.name if releases else "")
        report.release_frequency, (low, high) = counted.frequency, counted.interval
        report.releases = {"count": counted.count, "years": counted.years, "low": low, "high": high}
        report.findings += [*findings, *counted.findings]
    return report


def _read(name: str, path: Path | None, parameters: Parameters) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    delivery = read_validated(f"rail_{name}", {path.name: path}) if path else None
    return (delivery.table, delivery.findings) if delivery else (parameters.table(f"rail.{name}"), ())
