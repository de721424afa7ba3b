"""`rescreen screen`: the results of one table of elements, without a release."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.output import Json, say, say_json
from rescreen.progress import show_spinner

if TYPE_CHECKING:
    from rescreen.screening.mode import Mode


def _list_modes() -> tuple[str, ...]:
    from rescreen.modes import MODE_NAMES

    return MODE_NAMES


def command(
    mode: Annotated[str, typer.Argument(metavar="MODE", help="rail, road or pipeline.", autocompletion=_list_modes)],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table with one row per element.")],
    template: Annotated[
        bool, typer.Option("--template", help="Write an empty workbook to FILE instead, to fill in.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(metavar="PATH", help="The workbook to write, or a folder for it.")
    ] = None,
    source: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=FILE", help="A source that the mode needs, such as a pipeline's residents."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Screen one table of elements, and write a workbook and plots of the curves beside it.

    Example: rescreen screen road --template to-fill-in.xlsx

    Example: rescreen screen rail releases/0002/rail.csv --output rail.xlsx
    """
    from rescreen.modes import get_mode

    chosen = get_mode(mode.lower())
    if template:
        return _write_template(chosen, file, as_json)
    _screen(chosen, file, output, source or [], as_json)


def _write_template(mode: "Mode", file: Path, as_json: bool) -> None:
    from rescreen.cli.workspace import load_local_parameters
    from rescreen.questions.table.template import write_template

    write_template(file, mode, load_local_parameters())
    if as_json:
        return say_json({"path": file})
    say(f"Wrote {file}. Fill in one row per element, then run: rescreen screen {mode.name} {file}")


def _screen(mode: "Mode", file: Path, output: Path | None, source: list[str], as_json: bool) -> None:
    from rescreen.cli.sources import parse_sources, read_inputs
    from rescreen.cli.text.screen import say_results
    from rescreen.questions.table.files import choose_workbook, write_plots, write_results
    from rescreen.questions.table.results import list_elements, screen_table

    sources = parse_sources(mode, source)
    workbook = choose_workbook(file, output, [path for paths in sources.values() for path in paths])
    with show_spinner("screen"):
        inputs = read_inputs(sources)
        results = screen_table(mode, mode.table.read_elements(file, inputs), inputs)
    for finding in results.findings:
        say(f"{finding.severity}: {finding}", style="yellow", stderr=True)
    with show_spinner("write"):
        write_results(workbook, mode, results)
        write_plots(plots := workbook.with_name(f"{workbook.stem}_plots"), results, inputs.parameters)
    if as_json:
        return say_json(list_elements(results))
    say_results(results)
    say(f"\nWrote {workbook}, and plots of the worst to {plots}")
