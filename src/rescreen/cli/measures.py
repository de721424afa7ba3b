from pathlib import Path
from typing import Annotated, Literal

import typer

from rescreen.cli.options import Area, Catalogue, ElementIds, OneMode, Place, ReleaseName, TableFile, split_ids
from rescreen.cli.output import Json, reply, say_json
from rescreen.errors import UsageError
from rescreen.messages import msg, translate
from rescreen.progress import show_spinner

MOST_IN_DETAIL = 3  # stretches, in the terminal


def command(
    place: Place = None,
    area: Area = None,
    elements: ElementIds = None,
    mode: OneMode = None,
    target: Annotated[Literal["green", "yellow", "orange"], typer.Option(help="The colour to reach.")] = "yellow",
    catalogue: Catalogue = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the shipped catalogue instead, to put in your costs.")
    ] = None,
    release: ReleaseName = "latest",
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the answer as a page.")] = None,
    output: TableFile = None,
    as_json: Json = False,
) -> None:
    """Try safety measures on a stretch or on all hot spots, and find the cheapest package that reaches a colour.

    Example: rescreen measures --area 2646200,1222000,2647200,1222800 --target green
    """
    from rescreen.cli.text.answer import say_answer
    from rescreen.cli.workspace import load_local_parameters, open_release
    from rescreen.outputs.destination import check_destination
    from rescreen.questions.measures.answer import find_measures
    from rescreen.questions.measures.catalogue import SHIPPED, load_catalogue
    from rescreen.questions.measures.stretches import choose_stretches
    from rescreen.questions.measures.tables import present_measures, write_measures

    for path, suffixes in ((template, [".toml"]), (html, [".html", ".htm"]), (output, [".xlsx", ".csv"])):
        if path:
            check_destination(path, *suffixes)
    if template:
        if template.exists():
            raise UsageError("{path} exists already. Choose another name.", path=template)
        template.write_bytes(SHIPPED.read_bytes())
        return reply(as_json, {"path": template}, msg("Wrote {path}", path=template))
    economics = load_local_parameters()
    measures = load_catalogue(catalogue, economics)
    ids = split_ids(elements)
    with open_release(release) as stored, show_spinner("measures"):
        answer = find_measures(stored, choose_stretches(stored, mode, place, area, ids), target, measures, economics)
        language = stored.manifest.language
    if output:
        write_measures(output, answer, language)
    if html:
        from rescreen.outputs.report.pages import render_answer_page

        html.write_text(render_answer_page(present_measures(answer), language), encoding="utf-8")
    if as_json:
        return say_json(vars(answer) | {"summary": translate(answer.summary, language)})
    say_answer(present_measures(answer, MOST_IN_DETAIL), language)
