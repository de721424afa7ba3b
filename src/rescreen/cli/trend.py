"""`rescreen trend`: the trend of railway accidents, and the release frequency that follows."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rescreen.cli.output import Json, say_json
from rescreen.findings import Finding
from rescreen.progress import show_spinner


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

    Example: rescreen trend --until 2010

    Example: rescreen trend accidents.csv --releases releases.csv --plot trend.svg
    """
    from rescreen.cli.text.trend import say_trend

    with show_spinner("trend"):
        result = _analyse(file, releases, until)
    if plot:
        from rescreen.outputs.plots import draw_trend, write_plot

        write_plot(draw_trend(result["years"], "Accidents per train-km"), plot)
    if as_json:
        return say_json(result | {"years": result["years"].to_dict("records")})
    say_trend(result)


def _analyse(file: Path | None, releases: Path | None, until: int | None) -> dict[str, Any]:
    from rescreen.cli.text.trend import summarise_trend
    from rescreen.cli.workspace import load_local_parameters
    from rescreen.rail.rates import convert_accidents, list_years
    from rescreen.risk.trend.accidents import fit_trend
    from rescreen.risk.trend.releases import count_releases

    parameters = load_local_parameters()
    accidents, findings = _read("rail_accidents", file) if file else (parameters.table("rail.accidents"), [])
    trend = fit_trend(convert_accidents(accidents), parameters, until, file=file.name if file else "")
    counted = None
    if releases or not file:  # the shipped releases say nothing about another series
        dates, more = _read("rail_releases", releases) if releases else (parameters.table("rail.releases"), [])
        years = [year for year in list_years(dates)["year"] if until is None or year <= until]
        counted = count_releases(trend, years, parameters, releases.name if releases else "")
        findings += [*more, *counted.findings]
    return summarise_trend(trend, counted, parameters) | {"findings": [*findings, *trend.findings]}


def _read(role: str, path: Path) -> tuple[Any, list[Finding]]:
    from rescreen.cli.sources import read_validated

    delivery = read_validated(role, {path.name: path})
    return delivery.table, list(delivery.findings)
