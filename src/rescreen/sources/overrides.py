"""A user's values and tables in place of the shipped parameters."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from rescreen.config.section import Section, expand_variables, parse_section
from rescreen.config.workspace import Workspace
from rescreen.errors import UsageError, suggest
from rescreen.risk.parameters import Parameter, Parameters, load_parameters
from rescreen.sources.override_tables import read_parameter_table


class Override(Section):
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
            raise UsageError(f"{place}: unknown parameter.{suggest(name, parameters) or ' Run rescreen parameters.'}")
        override = parse_section(Override, given if isinstance(given, dict) else {"value": given}, place)
        value = _take_value(parameters.records[name], override, place, folder)
        _check_sums(parameters.records[name], value, place)
        parameters = parameters.replace({name: value}, override.source or f"Supplied in {file}")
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
            raise UsageError(f"{place}: {override.value!r} is not allowed. Give {fault}.")
        return _convert(shipped.value, override.value)
    if not override.file or folder is None:
        raise UsageError(f'{place}: this is a table. In rescreen.toml, write {{ file = "table.csv", source = "…" }}.')
    path = folder / expand_variables(override.file)
    if not path.is_file():
        raise UsageError(f"{place}: there is no file '{override.file}'. Check the path.")
    return read_parameter_table(shipped, path)


def _check_sums(shipped: Parameter, value: Any, place: str) -> None:
    for column, wanted in shipped.sums.items():
        total = sum(row[column] for row in value) if shipped.table else sum(value)
        if not math.isclose(total, wanted, rel_tol=1e-3):
            raise UsageError(f"{place}: '{column}' adds up to {total:g}. Make it add up to {wanted:g}.")


def _find_fault(record: Parameter, like: Any, value: Any) -> str:
    """Say what kind of value is wanted, unless this is one."""
    if isinstance(like, list):
        return _find_list_fault(record, like, value)
    if isinstance(like, bool):
        return "" if isinstance(value, bool) else "true or false"
    if isinstance(like, str):
        is_good = isinstance(value, str) and (not record.choices or value in record.choices)
        wanted = f"one of {', '.join(map(repr, record.choices))}" if record.choices else "a text"
        return "" if is_good else wanted
    high = math.inf if record.high is None else record.high
    is_good = type(value) in (int, float) and record.low <= value <= high and abs(value) < 1e100
    wanted = "a whole number" if isinstance(like, int) else "a number"
    limits = f"of at least {record.low:g}" if record.high is None else f"from {record.low:g} to {high:g}"
    return "" if is_good and (isinstance(like, float) or value == int(value)) else f"{wanted} {limits}"


def _find_list_fault(record: Parameter, like: list[Any], value: Any) -> str:
    item = like[0] if like else ""
    if not isinstance(value, list):
        return f"a list, like {like}"
    if fault := next(filter(None, (_find_fault(record, item, one) for one in value)), ""):
        return f"a list in which each is {fault}"
    if not isinstance(item, str) and len(value) != len(like):
        return f"{len(like)} numbers, like {like}"
    is_scale = len(like) > 1 and not isinstance(item, str) and all(low < high for low, high in pairwise(like))
    return f"rising numbers, like {like}" if is_scale and value != sorted(value) else ""


def _convert(like: Any, value: Any) -> Any:
    """1 and 1.0 are one value, and must give one key."""
    if isinstance(like, list):
        return [_convert(like[0] if like else "", one) for one in value]
    return type(like)(value)
