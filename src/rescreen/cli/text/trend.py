"""A trend analysis, as text and as a plot."""

from pathlib import Path

import pandas as pd

from rescreen.cli.output import say, say_findings, say_table
from rescreen.messages import msg
from rescreen.questions.trend import TrendReport


def say_trend(report: TrendReport) -> None:
    values = vars(report) | {"level": 100 * report.confidence}
    say(msg("Accidents from {first_year} to {last_year}: a mean of {mean_rate:.4g} per train-km", **values))
    labels = {
        "trend_rate": msg("Trend rate in {year} ({fit})", year=report.last_year, fit=report.fit.replace("_", " "))
    }
    if report.releases:
        labels["release_frequency"] = msg("Releases a year in {year}", year=report.last_year)
    columns = {"": list(labels.values()), ">Computed": [f"{values[key]:.4g}" for key in labels]}
    if edition := report.edition:
        columns[msg(">Printed for the edition of {edition}", **edition)] = [
            f"{edition[f'printed_{key}']:.3g}" for key in labels
        ]
    say_table(list(columns), zip(*columns.values(), strict=True))
    say(
        msg(
            "\nPoisson fit: {rate:.4g} in {last_year}, {level:g} % interval {low:.4g} to {high:.4g}; "
            "slope {slope:.4g}, dispersion {dispersion:.2f}.",
            **values,
            **report.poisson,
        )
    )
    say(
        msg(
            "Releases: {count} in {years} years, or {low:.3f} to {high:.3f} a year ({level:g} % interval, before the trend).",
            **values | report.releases,
        )
        if report.releases
        else msg("For the frequency of releases, add --releases FILE.")
    )
    say_findings(report.findings)


def plot_trend(report: TrendReport, path: Path) -> None:
    from rescreen.outputs.plots import draw_trend, write_plot

    write_plot(draw_trend(pd.DataFrame(report.years), msg("Accidents per train-km")), path)
