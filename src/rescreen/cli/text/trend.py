"""A trend analysis, as text."""

from rescreen.cli.output import say, say_findings, say_table
from rescreen.messages import msg
from rescreen.questions.trend import TrendReport

FITS = {"least_squares": msg("least squares")}


def say_trend(report: TrendReport) -> None:
    values = vars(report) | {"level": 100 * report.confidence, "fit": FITS.get(report.fit, report.fit)}
    say(msg("Accidents from {first_year} to {last_year}: a mean of {mean_rate:.4g} per train-km", **values))
    labels = {"trend_rate": msg("Trend rate in {last_year} ({fit})", **values)}
    if report.releases:
        labels["release_frequency"] = msg("Releases a year in {last_year}", **values)
    columns = {"": list(labels.values()), msg(">Computed"): [f"{values[key]:.4g}" for key in labels]}
    if edition := report.edition:
        header = msg(">Printed for the edition of {edition}", **edition)
        columns[header] = [f"{edition[f'printed_{key}']:.3g}" for key in labels]
    say_table(list(columns), zip(*columns.values(), strict=True))
    values |= report.poisson
    say(msg("\nPoisson fit: {rate:.4g} in {last_year}, {level:g} % interval {low:.4g} to {high:.4g}.", **values))
    say(msg("Its slope is {slope:.4g}, and its dispersion {dispersion:.2f}.", **values))
    if report.releases:
        values |= report.releases
        say(msg("Releases: {count} in {years} years.", **values))
        say(msg("Before the trend, that is {low:.3f} to {high:.3f} a year ({level:g} % interval).", **values))
    else:
        say(msg("For the frequency of releases, add --releases FILE."))
    say_findings(report.findings)
