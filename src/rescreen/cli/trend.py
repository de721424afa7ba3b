"""`rescreen trend`: the trend of railway accidents, and the release frequency that follows."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rescreen.cli.output import Json, say, say_findings, say_json, say_table


def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Accidents and train-km by year; by default 1976 to 2018.")
    ] = None,
    releases: Annotated[Path | None, typer.Option(metavar="FILE", help="The dates of releases.")] = None,
    until: Annotated[int | None, typer.Option(metavar="YEAR", help="The last year to use.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the fits, as .svg or .png.")] = None,
    as_json: Json = False,
) -> None:
    """Fit the trend of railway accidents, and give the frequency of releases in the last year.

    Example: rescreen trend accidents.csv --releases releases.csv --plot trend.svg
    """
    result = _analyse(file, releases, until)
    if plot:
        from rescreen.plots import draw_trend, write_plot

        write_plot(draw_trend(result["years"], "Accidents per train-km"), plot)
    if as_json:
        return say_json(result | {"years": result["years"].to_dict("records")})
    _say_result(result)


def _analyse(file: Path | None, releases: Path | None, until: int | None) -> dict[str, Any]:
    from rescreen.cli.workspace import load_local_parameters
    from rescreen.methods.trend import count_releases, fit_trend, summarise_trend
    from rescreen.modes.rail.rates import convert_accidents, list_years

    parameters = load_local_parameters()
    accidents, findings = _read("rail_accidents", file) if file else (parameters.table("rail.accidents"), [])
    trend = fit_trend(convert_accidents(accidents), parameters, until, file=file.name if file else "")
    counted = None
    if releases or not file:  # the shipped releases say nothing about another series
        dates, more = _read("rail_releases", releases) if releases else (parameters.table("rail.releases"), [])
        years = [year for year in list_years(dates)["year"] if until is None or year <= until]
        counted = count_releases(trend, years, parameters, releases.name if releases else "")
        findings += [*more, *counted.findings]
    editions = (row for row in parameters["rail.editions"] if row["last_year"] == trend.last_year)
    return summarise_trend(trend, counted, parameters) | {
        "edition": next(editions, None),
        "findings": [*findings, *trend.findings],
    }


def _read(role: str, path: Path) -> tuple[Any, list[Any]]:
    from rescreen.config.reading import LV95, ReadOptions
    from rescreen.errors import raise_if_blocking
    from rescreen.expectations import validate_delivery
    from rescreen.sources.read import read_source

    delivery = read_source(role, {path.name: path}, ReadOptions(), LV95)
    findings = [*delivery.findings, *validate_delivery(delivery)]
    raise_if_blocking(findings)
    return delivery.table, findings


def _say_result(result: dict[str, Any]) -> None:
    level, poisson, last = f"{100 * result['confidence']:g} %", result["poisson"], result["last_year"]
    printed = result["edition"] or {}
    rows = [
        (f"Trend rate in {last} ({result['fit'].replace('_', ' ')})", "trend_rate"),
        (f"Releases a year in {last}", "release_frequency"),
    ]
    say(f"Accidents from {result['first_year']} to {last}: a mean of {result['mean_rate']:.4g} per train-km")
    say_table(
        ["", ">Computed", *([f">Printed for the edition of {printed['edition']}"] if printed else [])],
        (
            [label, f"{result[key]:.4g}", *([f"{printed[f'printed_{key}']:.3g}"] if printed else [])]
            for label, key in rows
            if result[key] is not None
        ),
    )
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
