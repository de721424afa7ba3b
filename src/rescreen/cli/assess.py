"""`rescreen assess`: the risk at one site beside a railway."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from rescreen.cli.output import Json, reply, say, say_json, say_table
from rescreen.errors import UsageError
from rescreen.messages import join, msg, translate
from rescreen.progress import show_spinner


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The assessment, as TOML.")],
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write an HTML report with plots.")] = None,
    example: Annotated[
        bool, typer.Option("--example", help="Write the Kvilleleden case to FILE instead, to start from.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Assess the risk at a site beside a railway, for a baseline and an alternative.

    Example: rescreen assess --example site.toml

    Example: rescreen assess site.toml --report site.html
    """
    from rescreen.cli.workspace import find_local_language, load_local_parameters, open_release
    from rescreen.config.section import read_toml
    from rescreen.outputs.site.page import render_assessment
    from rescreen.outputs.site.tables import list_notes, tabulate_assessment
    from rescreen.screening.mode import Inputs
    from rescreen.site.assessments import renew_assessment

    if example:
        return _write_example(file, as_json)
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise UsageError("{path}: the report is a web page. End its name in .html.", path=report)
    if "element" in (content := read_toml(file)):
        with open_release() as release, show_spinner("assess"):
            result = renew_assessment(content, file.name, release.elements, release.inputs)
    else:
        result = renew_assessment(content, file.name, {}, Inputs({}, load_local_parameters()))
    language = find_local_language()
    if report:
        report.write_text(render_assessment(result, language), encoding="utf-8")
    if as_json:
        return say_json(result.model_copy(update={"summary": translate(result.summary, language)}))
    summary, *notes = list_notes(result)
    say(translate(join([result.name, summary], ": "), language), style="bold")
    say(translate(join(notes, "\n"), language), style="yellow")
    for table in tabulate_assessment(result).values():
        say(msg("\n{title}", title=table.title), style="bold")
        say_table(table.headers, table.rows)
    if report:
        say(msg("Wrote {path}", path=report))


def _write_example(file: Path, as_json: bool) -> None:
    example = files("rescreen.examples").joinpath("kvilleleden.toml").read_bytes()
    if file.exists() and file.read_bytes() != example:
        raise UsageError("{path} exists already. Choose another name.", path=file)
    file.write_bytes(example)
    reply(as_json, {"path": file}, msg("Wrote {file}. Assess it with: rescreen assess {file}", file=file))
