"""`rescreen sensitivity`: which inputs matter most."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from rescreen.cli.options import ReleaseName, Sources
from rescreen.cli.output import Json, say_json
from rescreen.progress import show_spinner

if TYPE_CHECKING:
    from rescreen.questions.sensitivity import Ranking

app = typer.Typer(
    no_args_is_help=True,
    help="Rank the inputs by their effect on the result.\n\nExample: rescreen sensitivity study groundwater",
)

Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the ranking, as .svg or .png.")]
Ranges = Annotated[
    list[str] | None,
    typer.Option("--range", metavar="NAME=LOW:HIGH", help="Replace an input's range; NAME=A,B for choices."),
]


@app.command()
def study(model: Literal["surface-water", "groundwater"], plot: Plot = None, as_json: Json = False) -> None:
    """Recompute a model of the study by Weng, Reif and Zaugg (2021), beside its published table.

    Example: rescreen sensitivity study surface-water --plot ranking.svg
    """
    from rescreen.cli.text.sensitivity import plot_study, say_study
    from rescreen.cli.workspace import load_local_parameters
    from rescreen.risk.sensitivity.study import recompute_study

    with show_spinner("sample"):
        result = recompute_study(model.replace("-", "_"), load_local_parameters())
    if plot:
        plot_study(result, model, plot)
    return say_json(result) if as_json else say_study(result)


@app.command()
def element(
    name: Annotated[str, typer.Argument(metavar="ELEMENT", help="An element's id, or 'east,north'.")],
    release: ReleaseName = "latest",
    ranges: Ranges = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Rank the inputs of an element of a release.

    Example: rescreen sensitivity element 2646550,1222380 --plot ranking.svg
    """
    from rescreen.cli.workspace import open_release
    from rescreen.modes import get_mode
    from rescreen.questions.sensitivity import rank_element
    from rescreen.risk.parameters import complete_parameters
    from rescreen.screening.locate import find_element
    from rescreen.screening.mode import Surroundings

    with open_release(release) as stored, show_spinner("sample"):
        mode, position = find_element(stored.elements, name)
        parameters = complete_parameters(stored.manifest.recipe.parameters)
        nearby = get_mode(mode).build_network(stored.inputs).nearby if mode == "pipeline" else {}
        row, surroundings = stored.elements[mode].iloc[position], Surroundings(nearby, parameters)
        result = rank_element(get_mode(mode), row, surroundings, ranges or ())
    _report(result, plot, as_json)


@app.command()
def table(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table as for 'rescreen screen'.")],
    name: Annotated[str | None, typer.Option("--element", metavar="ID", help="The row, if there are several.")] = None,
    mode: Annotated[Literal["road", "rail", "pipeline"], typer.Option(help="What the table describes.")] = "road",
    source: Sources = None,
    ranges: Ranges = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Rank the inputs of one row of a table of elements.

    Example: rescreen sensitivity table releases/0002/road.csv --element West_0044 --range aadt=30000:50000
    """
    from rescreen.cli.sources import parse_sources, read_sources
    from rescreen.modes import get_mode
    from rescreen.questions.sensitivity import rank_row

    with show_spinner("sample"):
        inputs = read_sources(parse_sources(get_mode(mode), source or []))
        result = rank_row(get_mode(mode), file, name, inputs, ranges or ())
    _report(result, plot, as_json)


def _report(result: "Ranking", plot: Path | None, as_json: bool) -> None:
    from rescreen.cli.text.sensitivity import plot_element, say_element

    if plot:
        plot_element(result, plot)
    return say_json(result) if as_json else say_element(result)
