"""Which of a file's columns holds which field."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher, get_close_matches
from functools import cache

import pandas as pd

from rescreen.config.reading import ReadOptions
from rescreen.errors import UsageError, suggest
from rescreen.findings import Finding
from rescreen.messages import join, list_some, msg
from rescreen.sources.cells.fields import Field, is_spelling, list_columns
from rescreen.sources.cells.words import parse_choices
from rescreen.sources.table.layout import TWICE
from rescreen.sources.table.raw import RawTable, Search, cut_header, fold, write_cells
from rescreen.sources.table.totals import NUMBER

BRACKET = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]$")  # a name, and its unit
ADDITION = re.compile(r"([(\[].*|[\s_](19|20)\d\d|\sin\s.*)$")  # a unit or a year behind a name
Matches = dict[str, tuple[str, ...]]  # a field's name → its header, or a point's two


def make_search(fields: Sequence[Field], options: ReadOptions, keeps_all: bool = False) -> Search:
    """Return what tells the table reader which headers are sought. It is asked of every cell in a file's head."""
    spellings = {(name, field.unit) for field in fields for names in field.spellings for name in names}
    spellings |= {(header, "") for header in (*options.columns.values(), *options.where)}
    folded = {fold(name) for name, _ in spellings}
    folded |= set() if options.as_in_0_2 else {cut for name, _ in spellings for cut in cut_header(name)}
    patterns = {spelling for spelling in spellings if spelling[0].startswith("^")}

    @cache
    def knows(header: str) -> bool:
        if len(header) > 200 or not fold(header):
            return False
        candidates = spellings if header.endswith((")", "]")) or TWICE in header else patterns
        names = {fold(header), fold(BRACKET.sub(r"\1", header))}  # in another unit, it may yet be converted
        return bool(names & folded) or any(is_spelling(header, *spelling) for spelling in candidates)

    return Search(knows, options.sheet, options.encoding, keeps_all, options.as_in_0_2)


def check_column_keys(fields: Sequence[Field], options: ReadOptions) -> None:
    known = list(dict.fromkeys([*list_columns(fields), *(field.name for field in fields)]))
    for key in [*options.columns, *options.values, *(options.units or ())]:
        if key not in known:
            hint = suggest(key, known, list_all=True)
            raise UsageError(
                "`{option}` names '{key}', which is no column of this table.{hint}",
                option="columns" if key in options.columns else "values" if key in options.values else "units",
                key=key,
                hint=hint,
            )


def match_headers(raw: RawTable, fields: Sequence[Field], stated: Mapping[str, str]) -> tuple[Matches, list[Finding]]:
    """Match what the user states first, then fields by their own names, then by their other headers."""
    chosen = {field.name: _list_stated(field, stated) for field in fields}
    turns = [(field, chosen[field.name]) for field in fields if chosen[field.name]]
    turns += [(field, field.spellings[:1]) for field in fields if not chosen[field.name]]
    turns += [(field, field.spellings[1:]) for field in fields if not chosen[field.name]]
    matches: Matches = {}
    free, findings = list(raw.cells.columns), []
    for field, spellings in turns:
        if field.name not in matches and (
            found := _find_headers(raw, field, spellings, free, bool(chosen[field.name]))
        ):
            matches[field.name] = tuple(headers[0] for headers in found)
            findings += [fault for headers in found for fault in _check_rivals(raw, field, headers)]
            free = [header for header in free if header not in matches[field.name]]
    missing = [field for field in fields if field.name not in matches and (field.is_needed or chosen[field.name])]
    findings += [_tell_missing(raw, field, chosen[field.name], [*free, *raw.unread]) for field in missing]
    return matches, findings


def warn_of_misspelt(raw: RawTable, fields: Sequence[Field], matches: Matches) -> list[Finding]:
    """Warn of a column that is not used although it is nearly the name of a field that the file lacks."""
    used = {header for headers in matches.values() for header in headers}
    unused = [header for header in raw.headers if header not in used]
    free = {fold(name): header for header in unused for name in (ADDITION.sub("", header), header)}
    findings = []
    for field in fields:
        names = [] if field.name in matches or field.is_needed else [field.name, *field.headers]
        near = [free[one] for name in names for one in get_close_matches(fold(name), free, 1, 0.85)]
        if near := [header for header in near if not header.endswith("_mark")]:
            message = msg("This column is not used, but looks like '{name}', which is missing.", name=field.name)
            remedy = msg("Rename it if that is meant, and mind the unit: {unit}.", unit=field.unit)
            remedy = remedy if field.unit else msg("Rename it if that is meant.")
            findings.append(Finding("misspelt", "warning", message, remedy, file=raw.file, column=near[0]))
    return findings


def _list_stated(field: Field, stated: Mapping[str, str]) -> list[tuple[str, ...]]:
    if field.name in stated:
        return [(stated[field.name],)]
    is_stated = any(column in stated for column in field.columns)
    return [tuple(stated.get(column, column) for column in field.columns)] if is_stated else []


def _find_headers(
    raw: RawTable, field: Field, spellings: list[tuple[str, ...]], free: list[str], is_stated: bool
) -> list[list[str]]:
    """Return, for each part of the best spelling that the file has, the headers that fit it."""
    for names in spellings:
        found = [[header for header in free if is_spelling(header, name, field.unit)] for name in names]
        if is_stated and all(name in free for name in names):  # the user may choose among equal headers
            return [[name] for name in names]
        if all(found):
            return found
    shapes = [header for header in free if raw.cells[header].dtype == "geometry"]
    takes_shapes = field.name in ("geometry", "position") and len(spellings) > 1
    return [shapes[:1]] if shapes and takes_shapes else []


def _check_rivals(raw: RawTable, field: Field, headers: list[str]) -> list[Finding]:
    if all(write_cells(raw.cells[other]).equals(write_cells(raw.cells[headers[0]])) for other in headers[1:]):
        return []
    names, example = list_some(map(repr, headers)), f'columns = {{ {field.columns[0]} = "…" }}'
    message = msg("The columns {names} differ, and each could be '{name}'.", names=names, name=field.name)
    remedy = msg("Remove all but one, or choose with {example}.", example=example)
    return [Finding("ambiguous", "blocking", message, remedy, file=raw.file)]


def _tell_missing(raw: RawTable, field: Field, stated: list[tuple[str, ...]], free: list[str]) -> Finding:
    names = [name for names in stated or field.spellings for name in names if not name.startswith("^")]
    wanted = join(map(repr, stated[0] if stated else field.columns), ", ")
    if names[1:] and not stated and field.kind != "point":
        wanted = msg("{name} (also known as {others})", name=wanted, others=list_some(map(repr, names[1:]), 3))
    fitting = [header for header in free if header not in raw.cells or _could_hold(raw.cells[header], field)]
    nearest, unused = _find_nearest(names or [field.name], fitting), list_some((repr(one[:40]) for one in free), 12)
    is_evident = field.kind == "choice" and len(fitting) == 1 and fitting[0] in raw.cells  # by its values
    nearest = fitting[0] if is_evident else nearest
    hint = msg("Headers not in use: {headers}.", headers=unused or msg("none"))
    hint = msg("The nearest header is '{header}'.", header=nearest) if nearest else hint
    message = msg("There is no column {names}. {hint}", names=wanted, hint=hint)
    # A name that is only like the field's, as gross tonnes are to net tonnes, is not offered for pasting.
    is_misspelt = get_close_matches(fold(nearest), list(map(fold, names)), 1, 0.8)
    header = nearest if (is_evident or is_misspelt) and field.kind != "point" else "…"
    example = ", ".join(f'{column} = "{header}"' for column in field.columns)
    remedy = msg("If a column holds it, rename it, or name it with {example}.", example=f"columns = {{ {example} }}")
    return Finding("missing_column", "blocking", message, remedy, file=raw.file)


def _could_hold(cells: pd.Series, field: Field) -> bool:
    """Tell whether most of a column's cells are of a field's kind. Codes such as 1 and 2 would fit any choice."""
    text = write_cells(cells.iloc[:1000])
    text = text[text != ""]
    is_number = text.str.fullmatch(NUMBER.pattern)
    if field.kind == "choice":
        return bool(((parse_choices(text, field.choices)[0] != "") & ~is_number).mean() > 0.5)
    return field.kind not in ("number", "whole", "share") or text.empty or bool(is_number.mean() > 0.5)


def _find_nearest(names: list[str], headers: list[str]) -> str:
    """Return the header that is spelt most like a name, or of which one holds most of the other."""

    def rate(header: str, name: str) -> float:
        matcher = SequenceMatcher(None, header, name)
        shared = matcher.find_longest_match().size
        return max(matcher.ratio(), 0.8 * shared / min(len(header), len(name)) if shared > 2 else 0)

    rates = {header: max(rate(fold(header[:80]), fold(name)) for name in names) for header in headers}
    return max((header for header in rates if rates[header] > 0.55), key=rates.__getitem__, default="")
