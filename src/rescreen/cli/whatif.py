from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.options import Catalogue, Html, ReleaseName
from rescreen.cli.output import Json, say, say_json
from rescreen.messages import translate
from rescreen.progress import show_spinner

IN_TERMINAL, ON_PAGE = 8, 40  # elements


def command(
    file: Annotated[Path, typer.Argument(help="A TOML file with new people and changes to stretches.")],
    release: ReleaseName = "latest",
    catalogue: Catalogue = None,
    html: Html = None,
    as_json: Json = False,
) -> None:
    """Ask what a development or a safety measure would do to its site and to a release, which stays untouched.

    Example: rescreen whatif whatif.toml
    """
    from rescreen.cli.text.answer import say_answer
    from rescreen.cli.workspace import load_local_parameters, open_release
    from rescreen.outputs.text.comparison import render_comparison
    from rescreen.questions.measures.catalogue import load_catalogue
    from rescreen.questions.whatif.answer import ask_what_if
    from rescreen.questions.whatif.tables import plot_what_if, present_what_if

    measures = load_catalogue(catalogue, load_local_parameters())
    with open_release(release) as stored, show_spinner("what-if"):
        answer, language = ask_what_if(stored, file, measures), stored.manifest.language
        parameters = stored.inputs.parameters
    whole = answer.model_copy(update={"notes": []})  # the summary has them
    if html:
        from rescreen.outputs.report.pages import render_answer_page

        page = replace(present_what_if(answer, ON_PAGE), plots=plot_what_if(answer, parameters, language))
        html.write_text(render_answer_page(page, language, whole), encoding="utf-8")
    if as_json:
        return say_json(answer.model_copy(update={"summary": translate(answer.summary, language)}))
    say_answer(present_what_if(answer, IN_TERMINAL), language)
    say()
    say(translate(render_comparison(whole), language))
