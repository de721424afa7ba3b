"""`rescreen check`: read and validate one delivery, and say what was understood."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.output import Json, say, say_findings, say_json
from rescreen.errors import UsageError
from rescreen.messages import join, msg

if TYPE_CHECKING:
    from rescreen.questions.delivery import CheckReport

Text = str | None


def command(
    role: Annotated[str, typer.Argument(help="What the file holds, such as residents or rail_traffic.")],
    file: Annotated[Path, typer.Argument(help="A table, a GIS file, a zip or a folder.")],
    columns: Annotated[
        list[str] | None,
        typer.Option("--columns", metavar="NAME=HEADER", help="The header that holds a column. Repeatable."),
    ] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="HEADER=VALUE", help="Keep the rows with such a value. Repeatable.")
    ] = None,
    values: Annotated[
        list[str] | None, typer.Option(metavar="NAME:OLD=NEW", help="Read a column's value as another. Repeatable.")
    ] = None,
    sheet: Annotated[Text, typer.Option(help="The sheet, layer or file in an archive.")] = None,
    encoding: Annotated[Text, typer.Option(help="The text's encoding, such as cp1252.")] = None,
    decimal: Annotated[Text, typer.Option(help="The decimal mark: . or ,")] = None,
    date_order: Annotated[Text, typer.Option(help="dmy or mdy.")] = None,
    crs: Annotated[Text, typer.Option(help="The file's coordinate system, such as EPSG:2056.")] = None,
    year: Annotated[int | None, typer.Option(help="The year to take, instead of the latest.")] = None,
    cell_size_m: Annotated[float | None, typer.Option(help="The side of a grid's cells.")] = None,
    anchor: Annotated[Text, typer.Option(help="What a cell's coordinates give: centre or corner.")] = None,
    coverage: Annotated[Path | None, typer.Option(metavar="FILE", help="Where the file is complete.")] = None,
    as_json: Json = False,
) -> None:
    """Read and validate one delivery, and say what was understood. Nothing is stored.

    Example: rescreen check residents grid.csv --columns persons=value --cell-size-m 100
    """
    from rescreen.cli.workspace import find_local_crs
    from rescreen.config.reading import ReadOptions
    from rescreen.config.section import parse_section
    from rescreen.questions.delivery import check_file

    if wrong := [pair for pair in columns or [] if "=" not in pair]:
        raise UsageError("--columns got '{text}'. Write NAME=HEADER, such as persons=value.", text=wrong[0])
    headers = {name.strip(): header for name, _, header in (pair.partition("=") for pair in columns or [])}
    stated = {
        "columns": headers, "sheet": sheet, "encoding": encoding, "decimal": decimal,
        "date_order": date_order, "crs": crs, "year": year, "cell_size_m": cell_size_m, "anchor": anchor,
    }  # fmt: skip
    stated |= _parse_selection(where or [], values or [])
    report = check_file(role, file, parse_section(ReadOptions, stated, msg("The options")), find_local_crs(), coverage)
    say_json(report) if as_json else _say_report(report)
    if not report.ok:
        say(join((one.text for one in report.findings if one.severity == "blocking"), "\n"), style="red", stderr=True)
        raise typer.Exit(4)


def _parse_selection(where: list[str], values: list[str]) -> dict:
    if wrong := [one for one in where if "=" not in one] + [one for one in values if "=" not in one.partition(":")[2]]:
        raise UsageError("'{text}' is neither --where HEADER=VALUE nor --values NAME:OLD=NEW.", text=wrong[0])
    options: dict[str, dict] = {"where": {}, "values": {}}
    for header, _, value in (one.partition("=") for one in where):
        options["where"].setdefault(header, []).append(value)
    for name, _, pair in (one.partition(":") for one in values):
        options["values"].setdefault(name, {}).update([pair.rpartition("=")[::2]])
    return options


def _say_report(report: "CheckReport") -> None:
    lines = {msg("File"): msg("{file}, as {role}", file=report.file, role=report.role)}
    if report.layout:
        lines |= {msg("Layout"): msg(report.layout), msg("Year"): join([report.year or msg("not stated")])}
        lines |= {
            msg("Rows"): msg("{n:,}", n=report.rows),
            msg("Columns"): join(map(" = ".join, report.columns.items()), ", "),
        }
    if report.totals:
        lines[msg("Totals")] = join(
            (f"{name} {one:,.1f}".removesuffix(".0") for name, one in report.totals.items()), ", "
        )
    if report.extent:
        sides = dict(zip("wsen", report.extent, strict=True))
        lines[msg("Extent")] = msg(
            "east {w:,.0f} to {e:,.0f}, north {s:,.0f} to {n:,.0f} ({crs})", **sides, crs=report.crs
        )
    for label, text in (lines | {msg("Result"): msg(report.status)}).items():
        say(msg("{label:<8} {text}", label=label, text=text))
    say_findings(finding for finding in report.findings if finding.severity != "blocking")
    for finding in report.findings:
        if finding.severity == "blocking" and finding.correction:
            say(msg("\n# For {place}: complete this, and add it to corrections.toml.", place=finding.place))
            say(finding.correction)
