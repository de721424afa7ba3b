"""`rescreen screen`: the results of one table of elements, without a release."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.output import Json, say, say_json, say_table

if TYPE_CHECKING:
    from rescreen.modes.mode import Mode
    from rescreen.release.screening.results import Results

MOST_LISTED = 10


def command(
    mode: Annotated[str, typer.Argument(metavar="MODE", help="rail, road or pipeline.")],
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

    Example: rescreen screen road --template roads.xlsx, fill it in, then rescreen screen road roads.xlsx
    """
    from rescreen.modes import get_mode

    chosen = get_mode(mode.lower())
    if template:
        return _write_template(chosen, file, as_json)
    _screen(chosen, file, output, source or [], as_json)


def _write_template(mode: "Mode", file: Path, as_json: bool) -> None:
    from rescreen.cli.workspace import load_local_parameters
    from rescreen.release.screening.template import write_template

    write_template(file, mode, load_local_parameters())
    if as_json:
        return say_json({"path": file})
    say(f"Wrote {file}. Fill in one row per element, then run: rescreen screen {mode.name} {file}")


def _screen(mode: "Mode", file: Path, output: Path | None, source: list[str], as_json: bool) -> None:
    from rescreen.cli.screen_sources import parse_sources, read_inputs
    from rescreen.release.screening.files import choose_workbook, write_plots, write_results
    from rescreen.release.screening.results import list_elements, screen_table

    sources = parse_sources(mode, source)
    workbook = choose_workbook(file, output, [path for paths in sources.values() for path in paths])
    inputs = read_inputs(sources)
    results = screen_table(mode, mode.read_table(file, inputs), inputs)
    of_sources = [finding for delivery in inputs.deliveries.values() for finding in delivery.findings]
    for finding in (*of_sources, *results.findings):
        say(f"{finding.severity}: {finding}", style="yellow", stderr=True)
    plots = workbook.with_name(f"{workbook.stem}_plots")
    workbook.parent.mkdir(parents=True, exist_ok=True)
    write_results(workbook, mode, results)
    write_plots(plots, results, inputs.parameters)
    if as_json:
        return say_json(list_elements(results))
    _say_results(results)
    say(f"\nWrote {workbook}, and plots of the worst to {plots}")


def _say_results(results: "Results") -> None:
    from rescreen.methods.criteria import COLOURS

    elements = results.elements
    counts = elements["colour"].value_counts().reindex(COLOURS).dropna()
    summary = ", ".join(f"{count:,.0f} {colour}" for colour, count in counts.items())
    say(f"{len(elements):,} {'element' if len(elements) == 1 else 'elements'}: {summary}", style="bold")
    for key, rows in (("element_id", elements), ("segment", results.tables.get("segments", elements[:0]))):
        if len(rows):
            names = [key, *(name for name in rows if name.startswith("colour"))]
            worst = rows.sort_values("exceedance", ascending=False, kind="stable").head(MOST_LISTED)
            factors = worst["exceedance"].map("{:.3g}".format, na_action="ignore").fillna("")
            say()
            say_table([*names, ">exceedance"], worst[names].assign(exceedance=factors).to_numpy())
    say()
    for reason, count in elements.loc[elements["colour"] == "unknown", "unknown_reason"].value_counts().items():
        say(f"{count:,} unknown: {reason}")
    for note in results.notes:
        say(note)
