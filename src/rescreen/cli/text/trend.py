"""A trend analysis, as one structure for JSON and as text."""

from typing import Any

from rescreen.cli.output import say, say_findings, say_table
from rescreen.risk.parameters import Parameters
from rescreen.risk.trend.accidents import Trend
from rescreen.risk.trend.releases import Releases


def summarise_trend(trend: Trend, releases: Releases | None, parameters: Parameters) -> dict[str, Any]:
    last = trend.table.iloc[-1]
    poisson = {name: last[f"poisson_{name}"] for name in ("rate", "low", "high")}
    counted = None
    if releases:
        low, high = releases.interval
        counted = {"count": releases.count, "years": releases.years, "low": low, "high": high}
    return {
        "first_year": trend.first_year,
        "last_year": trend.last_year,
        "fit": trend.method,
        "mean_rate": trend.mean_rate,
        "trend_rate": trend.trend_rate,
        "release_frequency": releases.frequency if releases else None,
        "confidence": parameters["trend.confidence"],
        "poisson": poisson | {"slope": trend.poisson.slope, "dispersion": trend.poisson.dispersion},
        "releases": counted,
        "years": trend.table,
        "edition": next((row for row in parameters["rail.editions"] if row["last_year"] == trend.last_year), None),
    }


def say_trend(result: dict[str, Any]) -> None:
    level, poisson, last = f"{100 * result['confidence']:g} %", result["poisson"], result["last_year"]
    say(f"Accidents from {result['first_year']} to {last}: a mean of {result['mean_rate']:.4g} per train-km")
    _say_rates(result)
    say(
        f"\nPoisson fit: {poisson['rate']:.4g} in {last}, {level} interval {poisson['low']:.4g} to "
        f"{poisson['high']:.4g}; slope {poisson['slope']:.4g}, dispersion {poisson['dispersion']:.2f}."
    )
    if counted := result["releases"]:
        say(
            f"Releases: {counted['count']} in {counted['years']} years, or {counted['low']:.3f} to "
            f"{counted['high']:.3f} a year ({level} interval, before the trend)."
        )
    else:
        say("For the frequency of releases, add --releases FILE.")
    say_findings(result["findings"])


def _say_rates(result: dict[str, Any]) -> None:
    """Put ours beside the printed ones, if the series ends where a federal edition did."""
    labels = {"trend_rate": f"Trend rate in {result['last_year']} ({result['fit'].replace('_', ' ')})"}
    if result["release_frequency"] is not None:
        labels["release_frequency"] = f"Releases a year in {result['last_year']}"
    columns = {"": list(labels.values()), ">Computed": [f"{result[key]:.4g}" for key in labels]}
    if edition := result["edition"]:
        header = f">Printed for the edition of {edition['edition']}"
        columns[header] = [f"{edition[f'printed_{key}']:.3g}" for key in labels]
    say_table(list(columns), zip(*columns.values(), strict=True))
