"""`rescreen trend`: the trend of railway accidents, and the release frequency that follows."""

from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.output import Json, say_json
from rescreen.messages import msg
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
    import pandas as pd

    from rescreen.cli.text.trend import say_trend
    from rescreen.cli.workspace import load_local_parameters
    from rescreen.questions.trend import analyse_trend

    with show_spinner("trend"):
        report = analyse_trend(file, releases, until, load_local_parameters())
    if plot:
        from rescreen.outputs.plots import draw_trend, write_plot

        write_plot(draw_trend(pd.DataFrame(report.years), msg("Accidents per train-km")), plot)
    say_json(report) if as_json else say_trend(report)
