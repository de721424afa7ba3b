"""From a raw table to a tidy one, with all of a file's faults told at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import shapely

from rescreen.config.reading import LV95, ReadOptions
from rescreen.errors import DataError, raise_if_blocking
from rescreen.findings import Finding, Severity
from rescreen.messages import join, list_some, msg
from rescreen.sources.cells.faults import Fault, find_empty, leave_out_faulty
from rescreen.sources.cells.fields import NUMBERS, Field, describe_range
from rescreen.sources.cells.numbers import find_decimal
from rescreen.sources.cells.parser import CellParser
from rescreen.sources.headers import Matches, check_column_keys, make_search, match_headers, warn_of_misspelt
from rescreen.sources.hints import follow_hints
from rescreen.sources.selecting import keep_rows, map_values
from rescreen.sources.table.formats import pick_table, read_tables
from rescreen.sources.table.layout import TWICE
from rescreen.sources.table.raw import RawTable, refuse, write_cells
from rescreen.sources.units import convert_unit, name_columns

DTYPES = {"whole": "int64", "year": "int64", "yes_no": "bool"}  # where no cell can be empty


@dataclass(frozen=True, eq=False)
class Tidy:
    """A table with the fields' columns, `file` and `row`, and what was understood on the way."""

    table: pd.DataFrame
    headers: Mapping[str, str] = field(default_factory=dict)  # tidy column → the file's header, if it has one
    findings: tuple[Finding, ...] = ()
    layout: str = ""
    year: int | None = None
    coverage: shapely.Geometry | None = None

    def with_findings(self, *findings: Finding) -> Self:
        return replace(self, findings=(*self.findings, *findings))


def read_fields(path: Path, fields: Sequence[Field], options: ReadOptions | None = None, crs: str = LV95) -> Tidy:
    """Read a table that no suite will see: ranges are checked here, and other columns passed through."""
    options = options or ReadOptions()
    check_column_keys(fields, options)
    search = make_search(fields, options, keeps_all=True)
    raw = pick_table(read_tables(path, path.name, search), search)
    tidy = tidy_table(raw, fields, options, crs, checks_ranges=True)
    raise_if_blocking(tidy.findings)
    others = raw.cells.drop(columns=list(tidy.headers.values()), errors="ignore").reset_index(drop=True)
    others = others.rename(columns={name: f"{name}{TWICE}2" for name in tidy.table})
    return replace(tidy, table=pd.concat([tidy.table, others], axis=1))


def tidy_table(
    raw: RawTable,
    fields: Sequence[Field],
    options: ReadOptions,
    crs: str,
    checks_ranges: bool = False,
    may_be_empty: bool = False,
) -> Tidy:
    """Raise a DataError if columns or cells cannot be read. The raw table's own findings travel along."""
    raw, options = follow_hints(raw, fields, options)
    matches, findings = match_headers(raw, fields, name_columns(raw, fields, options))
    raw = map_values(keep_rows(raw, options), matches, options)
    findings += warn_of_misspelt(raw, fields, matches)
    if not len(raw.cells) and not may_be_empty:
        empty = refuse(raw.file, "empty", msg("The table has no rows."), msg("Supply a complete file."))
        raise DataError(*raw.findings, *empty.findings, *(findings if raw.headers else ()))
    parser = CellParser(raw, options, crs, _find_likely_decimal(raw, fields, matches))
    columns: dict[str, pd.Series] = {}
    for one in fields:
        headers = matches.get(one.name, ())
        values, faults = parser.parse(one, headers)
        if headers and one.kind == "number":
            values[0], unconverted = convert_unit(one, headers[0], values[0], options)
            faults += unconverted
        faults += _check_values(one, values[0], faults, checks_ranges) if headers else []
        findings += [_tell(fault, raw, headers, one.unit) for fault in faults if fault.where.any()]
        columns |= zip(one.columns, values, strict=True)
    if any(finding.severity == "blocking" for finding in findings):
        raise DataError(*raw.findings, *findings)
    columns |= {one.name: _fill(one, columns[one.name]) for one in fields if one.kind != "point"}
    table = pd.DataFrame(columns).assign(file=raw.file, row=raw.cells.index).reset_index(drop=True)
    return Tidy(table, _list_headers(fields, matches), (*raw.findings, *findings))


def stack_tidies(tidies: Sequence[Tidy]) -> Tidy:
    """Join the tables of several files or layers."""
    if len(tidies) == 1:
        return tidies[0]
    return Tidy(
        pd.concat([tidy.table for tidy in tidies], ignore_index=True),
        {column: header for tidy in reversed(tidies) for column, header in tidy.headers.items()},
        tuple(finding for tidy in tidies for finding in tidy.findings),
        ", ".join(sorted({tidy.layout for tidy in tidies} - {""})),
        max((tidy.year for tidy in tidies if tidy.year), default=None),
    )


def find_fault(
    tidy: Tidy,
    where: pd.Series | np.ndarray,
    column: str,
    check: str,
    message: str,
    remedy: str = "",
    severity: Severity = "blocking",
) -> list[Finding]:
    """Return one finding for each file that has such rows, by its own row numbers and header."""
    finding = Finding(check, severity, message, remedy, column=tidy.headers.get(column, column))
    return finding.point_at(tidy.table.loc[where, ["file", "row"]])


def check_unique(tidy: Tidy, column: str) -> list[Finding]:
    is_twice = tidy.table[column].duplicated(keep=False)
    message = msg("These occur more than once: {x}.", x=list_some(map(repr, tidy.table[column][is_twice].unique())))
    return find_fault(tidy, is_twice, column, "duplicate", message, msg("Give each row a value of its own."))


def _find_likely_decimal(raw: RawTable, fields: Sequence[Field], matches: Matches) -> str | None:
    """Return the decimal mark that the table's other numbers suggest, or else its format."""
    # A point in one cell has a comma between its numbers, which is no evidence.
    numeric = [one for one in fields if one.kind in NUMBERS and len(matches.get(one.name, ())) == len(one.columns)]
    columns = [raw.cells[header] for one in numeric for header in matches[one.name]]
    if mark := find_decimal(columns):
        return mark
    texts = (cells for cells in columns if isinstance(cells.dtype, pd.StringDtype))
    return "." if raw.prefers_point and not any(cells.str.contains(",").any() for cells in texts) else None


def _check_values(field: Field, values: pd.Series, known: list[Fault], checks_ranges: bool) -> list[Fault]:
    faults = []
    if field.is_needed and not field.may_be_empty:
        is_empty = leave_out_faulty(find_empty(values), known)
        message = msg("The column is all empty") if is_empty.all() else msg("A value is needed, but the cell is empty")
        faults.append(Fault(is_empty, "empty", message, msg("Fill it in.")))
    low, high = field.limits
    if checks_ranges and (low, high) != (None, None):
        is_outside = (values < (-np.inf if low is None else low)) | (values > (np.inf if high is None else high))
        remedy = msg("Allowed is {range}.", range=describe_range(low, high, field.unit))
        faults.append(Fault(is_outside, "range", msg("This is out of range"), remedy))
    return faults


def _tell(fault: Fault, raw: RawTable, headers: tuple[str, ...], unit: str) -> Finding:
    header = headers[fault.part]
    cells = raw.cells[header][fault.where.to_numpy()]
    message, rows = fault.describe(write_cells(cells.iloc[:100]).tolist()), tuple(cells.index.tolist())
    severity: Severity = "warning" if fault.is_warning else "blocking"
    in_unit = msg("It must be in the column's unit, which is {unit} unless the header names another.", unit=unit)
    remedy = join([fault.remedy, in_unit]) if unit and fault.check == "not_a_number" else fault.remedy
    return Finding(fault.check, severity, message, remedy, file=raw.file, column=header, rows=rows)


def _fill(field: Field, values: pd.Series) -> pd.Series:
    if field.default is not None:
        values = values.mask(find_empty(values), field.default)
    return values.astype(DTYPES[field.kind]) if field.is_always_filled and field.kind in DTYPES else values


def _list_headers(fields: Sequence[Field], matches: Matches) -> dict[str, str]:
    """Return each tidy column's header. A point in one cell has the same for both of its columns."""
    found = [(one.columns, matches[one.name]) for one in fields if one.name in matches]
    return {name: headers[at % len(headers)] for names, headers in found for at, name in enumerate(names)}
