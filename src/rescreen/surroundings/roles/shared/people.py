"""Residents and jobs: grids by corner or by centre, or points, all brought to centres with a cell size."""

import re
from dataclasses import replace

import pandas as pd
import shapely

from rescreen.config.reading import ReadOptions
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.sources.cells.fields import YEAR_HEADERS, Field, is_spelling
from rescreen.sources.headers import make_search
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.formats import pick_table
from rescreen.sources.table.raw import RawTable, fold
from rescreen.sources.tidy import Tidy, find_fault, stack_tidies
from rescreen.surroundings.roles.shared.grids import FEWEST_FOR_GRID, centre_cells

SUPPRESSED, MOST_SUPPRESSED = -999, 3  # Zurich's code for a cell of 1 to 3 people


def make_people_role(name: str, headers: tuple[str, ...], unit: str) -> Role:
    fields = (
        Field("position", "point"),
        Field("persons", "number", headers, minimum=0, unit=unit, is_amount=True),
        Field("cell_size_m", "number", ("Zellgrösse", "Rasterweite"), default=0.0, minimum=0, unit="m"),
        Field("year", "year", (*YEAR_HEADERS, "ERHJAHR", "STICHTAG"), required=False),
        Field("noloc", "number", required=False),
        Field("commune", "code", ("GDENR",), required=False),
    )
    return Role(
        name,
        fields,
        key=("east", "north"),
        totals=("persons",),
        several_files=True,
        latest_year=True,
        read=lambda file: _read_file(file, fields),
        combine=_take_out_unlocated,
    )


def _read_file(file: SourceFile, fields: tuple[Field, ...]) -> Tidy:
    """Read the grid and, where the same archive holds it, the list of people without an address."""
    tables, search = file.read_tables(fields), make_search(fields, file.options)
    lists = [raw for raw in tables if "noloc" in raw.sheet.lower()]
    grids = [raw for raw in tables if raw not in lists and search.count_known(raw.headers) > 1]
    if not (lists and grids):
        return _read_table(file, pick_table(tables, search), fields)
    grid, unlocated = (_read_table(file, pick_table(some, search), fields) for some in (grids, lists))
    return stack_tidies([grid, replace(unlocated, table=unlocated.table.assign(is_list=True))])


def _read_table(file: SourceFile, raw: RawTable, fields: tuple[Field, ...]) -> Tidy:
    raw = _keep_one_year(raw, fields[1], file.options)
    tidy = file.tidy(raw, fields)
    is_list = "noloc" not in tidy.headers and _is_list_of_unlocated(raw, tidy.table["commune"])
    table = tidy.table.drop(columns="commune").assign(is_list=is_list)
    if year := _read_year(tidy.headers["persons"]):
        table["year"] = table["year"].fillna(year)
    return _count_suppressed(centre_cells(replace(tidy, table=table), raw, file))


def _read_year(header: str) -> int | None:
    found = re.fullmatch(r"b(\d\d)(?:btot|08vzat)|(?:totp|pop)20(\d\d)", fold(header))
    return 2000 + int(found[1] or found[2]) if found else None


def _keep_one_year(raw: RawTable, persons: Field, options: ReadOptions) -> RawTable:
    """Drop the other years' columns: Eurostat's grid has one for each census."""
    own = [header for header in raw.cells if any(is_spelling(header, name) for name in persons.headers)]
    years = {header: year for header in own if (year := _read_year(header))}
    if len(years) < 2 or "persons" in options.columns:
        return raw
    kept = options.year if options.year in years.values() else max(years.values())
    return replace(raw, cells=raw.cells.drop(columns=[header for header in years if years[header] != kept]))


def _is_list_of_unlocated(raw: RawTable, communes: pd.Series) -> bool:
    """Recognise the federal list: the grid's layout with the commune added, and about one cell for each."""
    if not {"reli", "gdenr"} <= set(map(fold, raw.headers)):
        return False
    is_named = "noloc" in f"{raw.file} {raw.sheet}".lower()
    return is_named or communes.nunique() > max(FEWEST_FOR_GRID, 0.9 * len(communes))


def _count_suppressed(tidy: Tidy) -> Tidy:
    is_hidden = tidy.table["persons"] == SUPPRESSED
    message = msg("{count:,} suppressed cells (-999) count as 3 people each.", count=is_hidden.sum())
    findings = find_fault(tidy, is_hidden, "persons", "suppressed", message, severity="note")
    table = tidy.table.assign(persons=tidy.table["persons"].mask(is_hidden, MOST_SUPPRESSED))
    return replace(tidy, table=table).with_findings(*findings)


def _take_out_unlocated(tidy: Tidy) -> Tidy:
    """Take out people without an address, who are parked on one cell of their commune and do not live there."""
    table = tidy.table.drop(columns=["noloc", "is_list"])
    is_list, is_flagged = tidy.table["is_list"], tidy.table["noloc"] > 0
    if is_list.all():
        message = msg("This lists people without an address (NOLOC). It is not the grid, and covers no area.")
        remedy = msg("Supply it together with the grid, in one folder or zip, to have them taken out.")
        finding = Finding("noloc", "warning", message, remedy, file=table["file"].iloc[0])
        return replace(tidy, table=table, coverage=shapely.Polygon()).with_findings(finding)
    if not (is_list | is_flagged).any():
        return replace(tidy, table=table)
    grid = table[~is_list & ~is_flagged]
    taken = table["persons"][is_flagged]
    if not is_flagged.any():
        taken = _count_parked(grid, table[is_list])
        grid = grid.assign(persons=grid["persons"] - taken)
    message = msg("{count:,.0f} people without an address (NOLOC) are taken out.", count=taken.sum())
    findings = find_fault(tidy, is_list | is_flagged, "noloc", "noloc", message, severity="note")
    return replace(tidy, table=grid).with_findings(*findings)


def _count_parked(grid: pd.DataFrame, listed: pd.DataFrame) -> pd.Series:
    """Return the listed people on each of the grid's cells, but no more than it holds."""
    by_cell = listed.groupby(["east", "north"])["persons"].sum().rename("parked")
    parked = grid.join(by_cell, on=["east", "north"])["parked"].fillna(0)
    return parked.clip(0, grid["persons"].clip(lower=0))
