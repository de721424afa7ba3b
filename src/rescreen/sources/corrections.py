"""Applying a person's corrections to a tidy table, and writing one that can be pasted."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rescreen.config.corrections import PLACEHOLDERS, Correction, Value
from rescreen.config.reading import ReadOptions
from rescreen.errors import UsageError, suggest
from rescreen.findings import CORRECTIONS_FILE as FILE
from rescreen.findings import Finding
from rescreen.messages import Message, join, list_some, msg
from rescreen.sources.cells.faults import find_empty
from rescreen.sources.cells.fields import Field, Kind
from rescreen.sources.cells.parser import CellParser
from rescreen.sources.delivery import AppliedCorrection
from rescreen.sources.role import Role
from rescreen.sources.table.raw import RawTable, write_cell

KINDS: dict[str, Kind] = {"f": "number", "i": "whole", "b": "yes_no", "M": "date"}  # by numpy's letters
TOLERANCE = 1e-9  # a sum need not be typed to the last bit


def format_correction(
    role: str,
    where: Mapping[str, Any] | None = None,
    column: str = "",
    expected: Any = None,
    value: Any = None,
    add: Mapping[str, Any] | None = None,
    drop: bool = False,
) -> str:
    """Return TOML for corrections.toml. It is refused until author and reason are filled in."""
    keys = {"role": role, "where": where or None, "column": column or None, "expected": expected}
    keys |= {"value": value, "add": add or None, "drop": drop or None, **PLACEHOLDERS}
    lines = [f"{key} = {_format_value(one)}" for key, one in keys.items() if one is not None]
    return "\n".join(["[[correction]]", *lines, ""])


def _format_value(value: Any) -> str:
    if isinstance(value, Mapping):
        names = {key: key if re.fullmatch(r"\w+", key, re.ASCII) else json.dumps(key) for key in value}
        return "{ " + ", ".join(f"{names[key]} = {_format_value(one)}" for key, one in value.items()) + " }"
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, int | float | np.number) and math.isfinite(value):
        return write_cell(value.item() if isinstance(value, np.number) else value)
    return json.dumps(write_cell(value), ensure_ascii=False).replace("\x7f", "\\u007f")


def apply_corrections(
    table: pd.DataFrame, role: Role, corrections: Sequence[Correction], crs: str
) -> tuple[pd.DataFrame, tuple[AppliedCorrection, ...], list[Finding]]:
    """Apply a role's corrections in their order. Return the table, those applied, and those expired."""
    table = table.assign(corrected=table.get("corrected", False)).reset_index(drop=True)
    applied, expired = [], []
    for number, correction in enumerate(corrections, 1):
        if correction.role != role.name:
            continue
        match = _MatchedCorrection(table, role, correction, number, crs)
        if now := match.tell_mismatch():
            signed = f"{correction.author}: {correction.reason}"
            message = msg("This correction ({signed}) is not applied: {now}.", signed=signed, now=now)
            remedy = msg("Remove it if the source is mended, or else bring it up to date.")
            expired.append(Finding("correction_expired", "warning", message, remedy, file=FILE, rows=(number,)))
        else:
            table, touched = match.apply()
            applied.append(AppliedCorrection(correction, touched))
    return table, tuple(applied), expired


class _MatchedCorrection:
    """One correction, and the rows of a table that it names."""

    def __init__(self, table: pd.DataFrame, role: Role, correction: Correction, number: int, crs: str) -> None:
        self.table, self.correction, self.number, self.crs = table, correction, number, crs
        self.fields = {column: field for field in role.fields for column in field.columns}
        self.columns = list(table.columns.drop(["file", "row", "corrected"]))
        selectors = [name for name in correction.where if name not in ("file", "row")]
        for name in filter(None, [*selectors, *correction.add, correction.column]):
            if name not in self.columns:
                hint = suggest(name, self.columns, list_all=True)
                raise self._refuse(msg("{role} has no column '{name}'.{hint}", role=role.name, name=name, hint=hint))
        self.is_amount = correction.column in self.fields and self.fields[correction.column].is_amount
        added_key = {name: correction.add[name] for name in (*role.key, role.replacing) if name in correction.add}
        self.where = correction.where or added_key or correction.add
        matches = [self._compare(table[name], name, value) for name, value in self.where.items()]
        self.rows = table[np.logical_and.reduce(matches)]

    def tell_mismatch(self) -> str:
        """Say what is there now, if that is not what the correction expects."""
        correction, where = self.correction, _format_value(self.where)
        rows = join((finding.place for finding in Finding("", "warning", "").point_at(self.rows)), "; ")
        if correction.add:
            return msg("a row with {where} exists now ({rows})", where=where, rows=rows) if rows else ""
        if self.rows.empty:
            return msg("no row has {where}", where=where)
        found = self.rows[correction.column]
        if self.is_amount and found.notna().any():
            found = pd.Series([math.fsum(found.dropna())])
        if self._compare(found, correction.column, correction.expected).all():
            return ""
        now, old = list_some(dict.fromkeys(map(_format_value, found))), _format_value(correction.expected)
        return msg("'{name}' is now {now}, not {old} ({rows})", name=correction.column, now=now, old=old, rows=rows)

    def apply(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the new table, and the rows touched."""
        if self.correction.drop:
            return self.table.drop(self.rows.index).reset_index(drop=True), self.rows
        if self.correction.add:
            given = {**self.correction.where, **self.correction.add}
            row = pd.DataFrame({name: self._parse(name, given.get(name, ""), is_new=True) for name in self.columns})
            row = row.assign(file=FILE, row=self.number, corrected=True)
            return pd.concat([self.table, row], ignore_index=True), row
        return self._change_rows(), self.rows

    def _change_rows(self) -> pd.DataFrame:
        """Set the new value. Several rows share an amount in proportion, and each takes any other value whole."""
        name, table = self.correction.column, self.table.copy()
        value = self._parse(name, self.correction.value, is_new=True).iloc[0]
        if self.is_amount and len(self.rows) > 1:
            amounts = self.rows[name].astype(float)  # an empty one stays empty beside others
            total = math.fsum(amounts.dropna())
            value = value * amounts / total if total else value / len(amounts)
            table[name] = table[name].astype(float)
        table.loc[self.rows.index, name] = value
        table.loc[self.rows.index, "corrected"] = True
        return table

    def _refuse(self, message: Message) -> UsageError:
        return UsageError(join([f"{FILE}, correction.{self.number}", message], ": "))

    def _compare(self, values: pd.Series, name: str, value: Value | None) -> np.ndarray:
        wanted = self._parse(name, value)
        if find_empty(wanted).all():
            return find_empty(values).to_numpy()
        if values.dtype.kind in "fi":
            return np.isclose(values.to_numpy(float), wanted.iloc[0], rtol=TOLERANCE, atol=0)
        return (values == wanted.iloc[0]).fillna(False).to_numpy(bool)

    def _parse(self, name: str, value: Value | None, is_new: bool = False) -> pd.Series:
        """Read a value as a cell of its column would be read."""
        dtype, field = self.table[name].dtype, self.fields.get(name)
        kind = "geometry" if dtype == "geometry" else KINDS.get(dtype.kind, "text")
        is_needed = dtype in (np.int64, np.bool_) or bool(field and field.is_always_filled)
        if field is None or field.kind in ("point", "share"):
            field = Field(name, kind)
        value = field.default if value == "" and field.default is not None else value
        raw = RawTable(FILE, pd.DataFrame({name: [value]}, dtype=object), decimal=".")
        (values,), faults = CellParser(raw, ReadOptions(), self.crs, ".").parse(field, (name,))
        for fault in faults:
            if fault.where.any() and not fault.is_warning:
                raise self._refuse(join([f"'{name}':", fault.describe([str(value)]), fault.remedy]))
        if is_new and is_needed and find_empty(values).all():
            raise self._refuse(msg("'{name}' needs a value. Give one.", name=name))
        return values.astype(dtype) if is_new else values
