from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.options import Area, OneMode, Place, ReleaseName, TableFile
from rescreen.cli.output import Json, say_json
from rescreen.messages import translate


def command(
    place: Place = None,
    area: Area = None,
    mode: OneMode = None,
    samples: Annotated[int, typer.Option(min=10, max=100_000, help="How many times all inputs are drawn.")] = 1000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same answer.")] = 0,
    only: Annotated[
        list[str] | None, typer.Option(metavar="INPUT", help="Draw only this input, such as release_rate.")
    ] = None,
    release: ReleaseName = "latest",
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a page with a map and curves.")] = None,
    output: TableFile = None,
    as_json: Json = False,
) -> None:
    """Say how sure each colour is, which greens are in doubt, and which delivery would settle most.

    Example: rescreen uncertainty --mode rail --html uncertainty.html
    """
    from rescreen.cli.text.answer import say_answer
    from rescreen.cli.workspace import load_local_parameters, open_release
    from rescreen.outputs.destination import check_destination
    from rescreen.questions.records import list_records
    from rescreen.questions.uncertainty.answer import assess_uncertainty, choose_elements, make_draws
    from rescreen.questions.uncertainty.tables import present_uncertainty, write_uncertainty

    for path, suffixes in ((html, [".html", ".htm"]), (output, [".xlsx", ".csv"])):
        if path:
            check_destination(path, *suffixes)
    with open_release(release) as stored:
        draws = make_draws(stored, load_local_parameters(), samples, seed, only or ())
        answer = assess_uncertainty(stored, choose_elements(stored, mode, place, area), draws)
        language = stored.manifest.language
        if html:
            from rescreen.questions.uncertainty.page import render_page

            html.write_text(render_page(answer, stored.inputs, language), encoding="utf-8")
    if output:
        write_uncertainty(output, answer, language)
    if not as_json:
        return say_answer(present_uncertainty(answer), language)
    worded = {"summary": translate(answer.statement, language), "elements": list_records(answer.elements)}
    say_json({name: value for name, value in vars(answer).items() if name not in ("statement", "bands")} | worded)
