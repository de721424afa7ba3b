"""The checks that suites are made of: each an expectation, with the words that tell its failure."""

from dataclasses import dataclass
from typing import Literal

import great_expectations.expectations as gxe
import numpy as np
import pandas as pd

from rescreen.findings import Severity
from rescreen.messages import msg
from rescreen.sources.cells.fields import describe_range

Gravity = Severity | Literal["doubt"]  # a doubt is a warning that holds the release for a person
Limits = tuple[float | None, float | None]
MEND = msg("Mend the file, or add a correction.")


@dataclass(frozen=True, eq=False)
class Check:
    """An expectation. If it fails, the rows, the header and some values are added to the message."""

    name: str
    expectation: gxe.Expectation
    message: str = ""
    remedy: str = ""
    severity: Gravity = "blocking"
    table: pd.DataFrame | None = None  # instead of the suite's own: some of its rows, or values derived from them


def expect_within(
    name: str, values: pd.Series, limits: Limits, message: str, remedy: str, severity: Gravity = "blocking"
) -> Check:
    """Judge one derived value for each row. The series is named after the column that is to blame."""
    expectation = gxe.ExpectColumnValuesToBeBetween(column=values.name, min_value=limits[0], max_value=limits[1])
    return Check(name, expectation, message, remedy, severity, values.to_frame())


def expect_any(name: str, is_true: pd.Series, message: str, remedy: str, severity: Gravity = "blocking") -> Check:
    """Expect something of at least one row."""
    expectation = gxe.ExpectColumnMaxToBeBetween(column=is_true.name, min_value=1)
    return Check(name, expectation, message, remedy, severity, is_true.astype("int8").to_frame())


def expect_none(
    name: str, is_faulty: pd.Series, column: str, message: str, remedy: str, severity: Gravity = "blocking"
) -> Check:
    """Expect no row to have a fault, for which this column is to blame."""
    sound = pd.DataFrame({column: np.where(is_faulty, np.nan, 1)}, is_faulty.index)
    return Check(name, gxe.ExpectColumnValuesToNotBeNull(column=column), message, remedy, severity, sound)


def expect_between(column: str, limits: Limits, unit: str = "", severity: Gravity = "blocking") -> Check:
    expectation = gxe.ExpectColumnValuesToBeBetween(column=column, min_value=limits[0], max_value=limits[1])
    span = describe_range(*limits, unit)
    if severity == "blocking":
        return Check("range", expectation, msg("Allowed is {span}.", span=span), MEND)
    message, remedy = msg("Usual is {span}.", span=span), msg("Check the value and its unit.")
    return Check("unusual", expectation, message, remedy, severity)


def expect_unique(table: pd.DataFrame, *columns: str, severity: Gravity = "blocking") -> Check:
    """A row that lacks a number, or has none of these cells filled, is compared with no other."""
    keys = table[list(columns)].dropna()
    keys = keys[(keys != "").any(axis=1) & keys.duplicated(keep=False)]  # the library is slow on many rows
    if len(columns) == 1:
        expectation: gxe.Expectation = gxe.ExpectColumnValuesToBeUnique(column=columns[0])
    else:
        expectation = gxe.ExpectCompoundColumnsToBeUnique(column_list=list(columns))
    message = msg("Several rows have the same {columns}.", columns=", ".join(columns))
    remedy = msg("Keep one row of each, or drop one by a correction.")
    return Check("duplicate", expectation, message, remedy, severity, keys)
