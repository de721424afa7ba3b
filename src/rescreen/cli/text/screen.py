"""One table, screened, written and told in short."""

from pathlib import Path

import pandas as pd

from rescreen.cli.output import say, say_json, say_table
from rescreen.cli.sources import parse_sources, read_sources
from rescreen.messages import join, msg
from rescreen.progress import show_spinner
from rescreen.questions.table.files import choose_workbook, write_plots, write_results
from rescreen.questions.table.results import Results, list_elements, screen_table
from rescreen.risk.criteria import COLOURS
from rescreen.screening.mode import Mode
from rescreen.screening.tunnels import TUNNEL, show_colours

MOST_LISTED = 10


def screen_file(mode: Mode, file: Path, output: Path | None, sources: list[str], as_json: bool) -> None:
    files = parse_sources(mode, sources)
    workbook = choose_workbook(file, output, [path for paths in files.values() for path in paths.values()])
    with show_spinner("screen"):
        inputs = read_sources(files)
        results = screen_table(mode, mode.table.read_elements(file, inputs), inputs)
        for finding in results.findings:
            say(finding.line, style="yellow", stderr=True)
        write_results(workbook, mode, results)
        write_plots(plots := workbook.with_name(f"{workbook.stem}_plots"), results, inputs.parameters)
    if as_json:
        return say_json(list_elements(results))
    _say_results(results)
    say(msg("\nWrote {workbook}, and plots of the worst to {plots}", workbook=workbook, plots=plots))


def _say_results(results: Results) -> None:
    elements = results.elements
    counts = show_colours(elements).value_counts().reindex([*COLOURS, "tunnel"]).dropna()
    summary = join((join([f"{count:,.0f}", msg(colour)]) for colour, count in counts.items()), ", ")
    count = msg("{n:,} elements", n=len(elements)) if len(elements) > 1 else msg("1 element")
    say(join([count, summary], ": "), style="bold")
    for key, rows in (("element_id", elements), ("segment", results.tables.get("segments", ()))):
        if len(rows):
            _say_worst(rows, key)
    say()
    for reason, count in elements.loc[elements["colour"] == "unknown", "unknown_reason"].value_counts().items():
        unknown = msg("{count:,} unknown: {reason}", count=count, reason=msg(reason))
        say(join([f"{count:,}", TUNNEL]) if reason == TUNNEL else unknown)
    say(join(results.notes, "\n"))


def _say_worst(rows: pd.DataFrame, key: str) -> None:
    names = [key, *(name for name in rows if name.startswith("colour"))]
    worst = rows.sort_values("exceedance", ascending=False, kind="stable").head(MOST_LISTED)
    factors = worst["exceedance"].map("{:.3g}".format, na_action="ignore").fillna("")
    say()
    cells = worst[names].assign(exceedance=factors).to_numpy()
    say_table([*names, ">exceedance"], ([name, *(msg(str(one)) for one in others)] for name, *others in cells))
