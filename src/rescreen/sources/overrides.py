"""A user's values and tables in place of the shipped parameters."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import pandas as pd

from rescreen.config.section import Section, expand_variables, parse_section
from rescreen.config.workspace import Workspace
from rescreen.errors import DataError, UsageError, suggest
from rescreen.messages import list_some, msg
from rescreen.risk.parameters import Parameter, Parameters, load_parameters, locate_table
from rescreen.sources.cells.fields import Field
from rescreen.sources.tidy import read_fields


class Override(Section):
    """A parameter as a user writes it: a value or a table's file, and where it comes from."""

    value: Any = None
    file: str = ""
    source: str = ""


def load_workspace_parameters(workspace: Workspace) -> Parameters:
    return override_parameters(load_parameters(), workspace.config.parameters, "rescreen.toml", workspace.root)


def override_parameters(
    parameters: Parameters, overrides: Mapping[str, Any], file: str, folder: Path | None
) -> Parameters:
    """Apply `{group: {name: value}}` from `file`. Tables are looked for in `folder`."""
    for name, given in _flatten(overrides):
        place = f"{file}, parameters.{name}"
        if name not in parameters:
            hint = suggest(name, parameters) or msg(" Run rescreen parameters.")
            raise UsageError("{place}: unknown parameter.{hint}", place=place, hint=hint)
        override = parse_section(Override, given if isinstance(given, dict) else {"value": given}, place)
        value = _take_value(parameters.records[name], override, place, folder)
        _check_sums(parameters.records[name], value, place)
        parameters = parameters.replace({name: value}, override.source or msg("Supplied in {file}", file=file))
    return parameters


def _flatten(overrides: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for group, members in overrides.items():
        if "." in group or not isinstance(members, dict):
            yield group, members
        else:
            yield from ((f"{group}.{name}", given) for name, given in members.items())


def _take_value(shipped: Parameter, override: Override, place: str, folder: Path | None) -> Any:
    if not shipped.table:
        if fault := _find_fault(shipped, shipped.value, override.value):
            raise UsageError("{at}: {x} is not allowed. Give {kind}.", at=place, x=repr(override.value), kind=fault)
        return _convert(shipped.value, override.value)
    if not override.file or folder is None:
        example = '{ file = "table.csv", source = "…" }'
        raise UsageError("{place}: this is a table. In rescreen.toml, write {example}.", place=place, example=example)
    path = folder / expand_variables(override.file)
    if not path.is_file():
        raise UsageError("{place}: there is no file '{file}'. Check the path.", place=place, file=override.file)
    return _read_table(shipped, path)


def _check_sums(shipped: Parameter, value: Any, place: str) -> None:
    for column, wanted in shipped.sums.items():
        total = sum(row[column] for row in value) if shipped.table else sum(value)
        if not math.isclose(total, wanted, rel_tol=1e-3):
            fault = msg("'{name}' adds up to {total:g}.", name=column, total=total)
            raise UsageError("{place}: {fault} Make it add up to {wanted:g}.", place=place, fault=fault, wanted=wanted)


def _find_fault(record: Parameter, like: Any, value: Any) -> str:
    """Say what kind of value is wanted, unless this is one."""
    if isinstance(like, list):
        return _find_list_fault(record, like, value)
    if isinstance(like, bool):
        return "" if isinstance(value, bool) else msg("true or false")
    if isinstance(like, str):
        is_good = isinstance(value, str) and (not record.choices or value in record.choices)
        wanted = msg("one of {x}", x=", ".join(map(repr, record.choices))) if record.choices else msg("a text")
        return "" if is_good else wanted
    high = math.inf if record.high is None else record.high
    is_good = type(value) in (int, float) and record.low <= value <= high and abs(value) < 1e100
    if is_good and (isinstance(like, float) or value == int(value)):
        return ""
    kind = msg("a whole number") if isinstance(like, int) else msg("a number")
    if record.high is None:
        return msg("{kind} of at least {low:g}", kind=kind, low=record.low)
    return msg("{kind} from {low:g} to {high:g}", kind=kind, low=record.low, high=high)


def _find_list_fault(record: Parameter, like: list[Any], value: Any) -> str:
    item = like[0] if like else ""
    if not isinstance(value, list):
        return msg("a list, like {like}", like=like)
    if fault := next(filter(None, (_find_fault(record, item, one) for one in value)), ""):
        return msg("a list in which each is {kind}", kind=fault)
    if not isinstance(item, str) and len(value) != len(like):
        return msg("{count} numbers, like {like}", count=len(like), like=like)
    is_scale = len(like) > 1 and not isinstance(item, str) and all(low < high for low, high in pairwise(like))
    return msg("rising numbers, like {like}", like=like) if is_scale and value != sorted(value) else ""


def _convert(like: Any, value: Any) -> Any:
    """Give a value the shipped one's type: 1 and 1.0 are one value, and must give one key."""
    if isinstance(like, list):
        return [_convert(like[0] if like else "", one) for one in value]
    return type(like)(value)


def _read_table(shipped: Parameter, path: Path) -> list[Mapping[str, Any]]:
    """Read a user's table with the shipped table's columns, and in the order of its keys."""
    like = pd.read_csv(locate_table(shipped.table), keep_default_na=False, na_values=[""])
    fields = [_describe_column(shipped, column) for _, column in like.items()]
    first, copy = fields[0].name, f"{fields[0].name}_copy"  # a table with accents is printed with both
    try:
        tidy = read_fields(path, [*fields, replace(fields[0], name=copy, required=False)])
    except DataError as error:
        raise UsageError(error.message) from None
    table = tidy.table
    if copy in tidy.headers and not table[copy].equals(table[first]):
        raise UsageError(
            "{file}: the columns '{copy}' and '{name}' differ. Keep the right values in '{name}', and delete '{copy}'.",
            file=path.name,
            copy=copy,
            name=first,
        )
    table = table[list(like)].mask(lambda cells: cells == "")
    table = table.assign(**{name: one.dt.strftime("%Y-%m-%d") for name, one in table.select_dtypes("datetime").items()})
    if shipped.keys:
        table = _order_like(table, like[list(shipped.keys)], path)
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _describe_column(shipped: Parameter, column: pd.Series) -> Field:
    """Return a shipped column's field. A table that ships without rows has numbers wherever `texts` is silent."""
    name = str(column.name)
    if name == "date":
        return Field(name, "date")
    if name in shipped.texts if column.empty else not pd.api.types.is_numeric_dtype(column):
        return Field(name, "code", may_be_empty=column.hasnans)
    high = 1 if name in shipped.shares else shipped.high
    return Field(name, "number", may_be_empty=column.hasnans, minimum=shipped.low, maximum=high)


def _order_like(table: pd.DataFrame, keys: pd.DataFrame, path: Path) -> pd.DataFrame:
    wanted, given = pd.MultiIndex.from_frame(keys), pd.MultiIndex.from_frame(table[list(keys)])
    faults = (wanted.difference(given), given.difference(wanted), given[given.duplicated()])
    lacking, stray, twice = (list_some("/".join(map(str, row)) for row in rows) for rows in faults)
    if fault := (
        (lacking and msg("the table lacks {rows}", rows=lacking))
        or (stray and msg("the table cannot have {rows}", rows=stray))
        or (twice and msg("the table repeats {rows}", rows=twice))
    ):
        place = msg("{file}, column '{name}'", file=path.name, name=", ".join(keys))
        raise UsageError("{place}: {fault}. Give each row of the shipped table once.", place=place, fault=fault)
    return table.iloc[given.get_indexer(wanted)].astype(keys.dtypes.to_dict())
