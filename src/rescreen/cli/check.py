"""`rescreen check`: read and validate one delivery, and say what was understood."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rescreen.cli.output import Json, say, say_findings, say_json

if TYPE_CHECKING:
    from rescreen.config.reading import ReadOptions
    from rescreen.sources.delivery import Delivery

Text = str | None


def command(
    role: Annotated[str, typer.Argument(help="What the file holds, such as residents or rail_traffic.")],
    file: Annotated[Path, typer.Argument(help="A table, a GIS file, a zip or a folder.")],
    columns: Annotated[
        list[str] | None,
        typer.Option("--columns", metavar="NAME=HEADER", help="The header that holds a column. Repeatable."),
    ] = None,
    sheet: Annotated[Text, typer.Option(help="The sheet, layer or file in an archive.")] = None,
    encoding: Annotated[Text, typer.Option(help="The text's encoding, such as cp1252.")] = None,
    decimal: Annotated[Text, typer.Option(help="The decimal mark: . or ,")] = None,
    date_order: Annotated[Text, typer.Option(help="dmy or mdy.")] = None,
    crs: Annotated[Text, typer.Option(help="The file's coordinate system, such as EPSG:2056.")] = None,
    year: Annotated[int | None, typer.Option(help="The year to take, instead of the latest.")] = None,
    cell_size_m: Annotated[float | None, typer.Option(help="The side of a grid's cells.")] = None,
    anchor: Annotated[Text, typer.Option(help="What a cell's coordinates give: centre or corner.")] = None,
    as_json: Json = False,
) -> None:
    """Read and validate one delivery, and say what was understood. Nothing is stored.

    Example: rescreen check residents grid.csv --columns persons=value --cell-size-m 100
    """
    from rescreen.config.reading import ReadOptions
    from rescreen.config.section import parse_section

    stated = {
        "columns": _split_columns(columns or []), "sheet": sheet, "encoding": encoding, "decimal": decimal,
        "date_order": date_order, "crs": crs, "year": year, "cell_size_m": cell_size_m, "anchor": anchor,
    }  # fmt: skip
    report = _check_file(role, file, parse_section(ReadOptions, stated, "The options"))
    say_json(report) if as_json else _say_report(report)
    if report["status"] == "blocked":
        blocking = [finding for finding in report["findings"] if finding.severity == "blocking"]
        say("\n".join(map(str, blocking)), style="red", stderr=True)
        raise typer.Exit(4)


def _split_columns(pairs: list[str]) -> dict[str, str]:
    from rescreen.errors import UsageError

    if wrong := [pair for pair in pairs if "=" not in pair]:
        raise UsageError(f"--columns got '{wrong[0]}'. Write NAME=HEADER, such as persons=value.")
    return {name.strip(): header for name, _, header in (pair.partition("=") for pair in pairs)}


def _check_file(role: str, file: Path, options: "ReadOptions") -> dict[str, Any]:
    from rescreen.errors import DataError
    from rescreen.expectations import validate_delivery

    report: dict[str, Any] = {"role": role, "file": file.name, "layout": None, "year": None, "rows": 0}
    report |= {"totals": {}, "columns": {}, "crs": None, "extent": None}
    try:
        delivery = _read(role, file, options)
    except DataError as error:
        findings = list(error.findings)
    else:
        findings = [*delivery.findings, *validate_delivery(delivery)]
        report |= {"layout": delivery.layout, "year": delivery.year, "rows": len(delivery.table)}
        report |= {"totals": delivery.totals, "columns": delivery.headers}
        report |= {"crs": delivery.crs if delivery.extent else None, "extent": delivery.extent}
    is_blocked = any(finding.severity == "blocking" for finding in findings)
    return {"status": "blocked" if is_blocked else "accepted", "ok": not is_blocked, **report, "findings": findings}


def _read(role: str, file: Path, options: "ReadOptions") -> "Delivery":
    """Read into the workspace's system. Outside one that is LV95, unless the file is in another of metres."""
    from rescreen.config.reading import LV95
    from rescreen.config.workspace import open_workspace
    from rescreen.sources.cells.coordinates import EUROPE, choose_system
    from rescreen.sources.read import understand_source

    if Path("rescreen.toml").is_file():
        return understand_source(role, {file.name: file}, options, open_workspace().config.crs)
    delivery = understand_source(role, {file.name: file}, options, choose_system(options.crs))
    if delivery.layout.startswith("Eurostat") and delivery.crs == LV95:
        return understand_source(role, {file.name: file}, options, EUROPE)
    return delivery


def _say_report(report: dict[str, Any]) -> None:
    lines = {"File": f"{report['file']}, as {report['role']}"}
    if report["layout"]:
        lines |= {"Layout": report["layout"], "Year": report["year"] or "not stated", "Rows": f"{report['rows']:,}"}
        lines["Columns"] = ", ".join(f"{name} = {header}" for name, header in report["columns"].items())
    if report["totals"]:
        totals = (f"{name} {total:,.1f}".removesuffix(".0") for name, total in report["totals"].items())
        lines["Totals"] = ", ".join(totals)
    if report["extent"]:
        west, south, east, north = (f"{value:,.0f}" for value in report["extent"])
        lines["Extent"] = f"east {west} to {east}, north {south} to {north} ({report['crs']})"
    for label, text in (lines | {"Result": report["status"]}).items():
        say(f"{label:<8} {text}")
    say_findings(finding for finding in report["findings"] if finding.severity == "warning")
    for finding in report["findings"]:
        if finding.severity == "blocking" and finding.correction:
            say(f"\n# For {finding.place}: complete this, and add it to corrections.toml.")
            say(finding.correction)
