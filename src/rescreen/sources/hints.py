"""What a table says of its columns beside their names: headers cut short, a row of units, hidden or doubtful cells."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rescreen.config.reading import ReadOptions
from rescreen.errors import raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.headers import Matches, match_headers
from rescreen.sources.table.raw import CUT_LENGTH, RawTable, cut_header, fold
from rescreen.sources.units import name_columns


def follow_hints(raw: RawTable, fields: Sequence[Field], options: ReadOptions) -> tuple[RawTable, ReadOptions]:
    """Return the table with the findings on its used columns, and the options as if a user had stated the hints."""
    if options.as_in_0_2:
        unknown = {fold(name) for field in fields for name in field.later_headers} - {
            *map(fold, options.columns.values())
        }
        return replace(raw, cells=raw.cells[[header for header in raw.cells if fold(header) not in unknown]]), options
    raw = _prefer_visible(raw, fields, options)
    raw, options = _name_cut_headers(raw, fields, options)
    if not (raw.units or raw.column_findings):
        return raw, options
    matches = _match(raw, fields, options)
    used = {header: field for field in fields for header in matches.get(field.name, ())}
    found = [one for one in raw.column_findings if one.column in used]
    found = [one for one in found if one.check != "merged" or used[one.column].is_amount]
    raw = replace(raw, findings=(*raw.findings, *found))
    if any(one.severity == "blocking" for one in found):
        raise_if_blocking(raw.findings)
    units = {used[header].name: unit for header, unit in raw.units.items() if header in used and used[header].unit}
    shares = {name: f"{name} [%]" for name in used if used[name].kind == "share" and "%" in raw.units.get(name, "")}
    raw = replace(raw, cells=raw.cells.rename(columns=shares))
    return raw, options.model_copy(update={"units": units | (options.units or {})})


def _match(raw: RawTable, fields: Sequence[Field], options: ReadOptions) -> Matches:
    return match_headers(raw, fields, name_columns(raw, fields, options))[0]


def _prefer_visible(raw: RawTable, fields: Sequence[Field], options: ReadOptions) -> RawTable:
    """Drop a hidden column for whose field there is a visible one."""
    hidden = [one.column for one in raw.column_findings if one.check == "hidden_column" and one.column in raw.cells]
    if not hidden:
        return raw
    visible = _match(replace(raw, cells=raw.cells.drop(columns=hidden)), fields, options)
    needed = {one for name, headers in _match(raw, fields, options).items() if name not in visible for one in headers}
    return replace(raw, cells=raw.cells.drop(columns=[header for header in hidden if header not in needed]))


def _name_cut_headers(raw: RawTable, fields: Sequence[Field], options: ReadOptions) -> tuple[RawTable, ReadOptions]:
    """Take a header that a shapefile cut to ten characters for the one missing field that begins so."""
    lengths = [len(header.encode(errors="replace")) for header in raw.headers]
    if max(map(len, raw.headers), default=0) > CUT_LENGTH or max(lengths, default=0) < CUT_LENGTH - 1:
        return raw, options
    matches, columns, findings = _match(raw, fields, options), dict(options.columns), list(raw.findings)
    missing = [field for field in fields if field.name not in matches and field.kind != "point"]
    for header in (one for one in raw.cells if not any(one in headers for headers in matches.values())):
        names = [
            one.name for one in missing if any(fold(header) in cut_header(name) for name in (one.name, *one.headers))
        ]
        has_twin = any(re.fullmatch(rf"{re.escape(header[:8])}_\d", other) for other in raw.headers)
        if len(names) == 1 and not has_twin and names[0] not in columns:
            columns[names[0]] = header
            message = msg("This header seems to be cut to ten characters, and is taken for '{name}'.", name=names[0])
            findings.append(Finding("cut_header", "note", message, file=raw.file, column=header))
        elif names:
            message = msg("This header is cut to ten characters, and may be any of {names}.", names=list_some(names))
            message = message if names[1:] else msg("This header is cut to ten characters, and so are others like it.")
            remedy = msg("Name each such column with `columns`, or save the layer as a GeoPackage from its original.")
            findings.append(Finding("cut_header", "blocking", message, remedy, file=raw.file, column=header))
    return replace(raw, findings=tuple(findings)), options.model_copy(update={"columns": columns})
