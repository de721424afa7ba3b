"""The expectations that suites are made of, each with the words that tell its failure."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import great_expectations.expectations as gxe
import numpy as np
import pandas as pd
import shapely
from great_expectations.expectations.expectation import Expectation

from rescreen.findings import Severity
from rescreen.sources.cells.coordinates import find_range
from rescreen.sources.cells.faults import find_empty
from rescreen.sources.cells.fields import SHAPES, Field, describe_range
from rescreen.sources.delivery import Delivery
from rescreen.sources.role import get_role

USUAL_CHANGE = 0.1  # from one delivery to the next


@dataclass(frozen=True, eq=False)
class Check:
    """An expectation. If it fails, the rows, the header and some values are added to the message."""

    name: str
    expectation: Expectation
    message: str = ""
    remedy: str = ""
    severity: Severity = "blocking"
    table: pd.DataFrame | None = None  # instead of the suite's own


def expect_basics(delivery: Delivery) -> list[Check]:
    """What follows from a role's fields: rows, columns, no empty column, ranges and coordinates."""
    table, fields = delivery.table, get_role(delivery.role).fields
    needed = [column for field in fields if field.is_needed for column in field.columns]
    has_rows = gxe.ExpectTableRowCountToBeBetween(min_value=1)
    has_columns = gxe.ExpectTableColumnsToMatchSet(column_set=["file", "row", *needed], exact_match=False)
    checks = [
        Check("empty", has_rows, "The table has no rows.", "Supply a complete file."),
        Check("missing_column", has_columns, "A column is missing.", table=pd.DataFrame(columns=table.columns)),
    ]
    kept = [field for field in fields if len(table) and set(field.columns) <= set(table)]
    return checks + [check for field in kept for check in _expect_field(delivery, field)]


def expect_between(
    column: str,
    minimum: float | None = None,
    maximum: float | None = None,
    severity: Severity = "blocking",
    unit: str = "",
) -> Check:
    expectation = gxe.ExpectColumnValuesToBeBetween(column=column, min_value=minimum, max_value=maximum)
    limits = describe_range(minimum, maximum, unit)
    if severity == "warning":
        return Check("unusual", expectation, f"Usual is {limits}.", "Check the value and its unit.", severity)
    return Check("range", expectation, f"Allowed is {limits}.", "Mend the file, or add a correction.")


def expect_filled(column: str, message: str = "The cell is empty.", severity: Severity = "warning") -> Check:
    return Check("empty", gxe.ExpectColumnValuesToNotBeNull(column=column), message, "Fill it in.", severity)


def expect_unique(*columns: str, severity: Severity = "blocking") -> Check:
    if len(columns) == 1:
        expectation: Expectation = gxe.ExpectColumnValuesToBeUnique(column=columns[0])
    else:
        expectation = gxe.ExpectCompoundColumnsToBeUnique(column_list=list(columns))
    message = f"Several rows have the same {', '.join(columns)}."
    return Check("duplicate", expectation, message, "Keep one row of each, or drop one by a correction.", severity)


def expect_little_change(delivery: Delivery, previous: Mapping[str, float]) -> list[Check]:
    """Only warn: whether a change holds a release is for the approval gates to say."""
    checks = []
    for name, now in {"rows": len(delivery.table), **delivery.totals}.items():
        if (before := previous.get(name)) is not None:
            low, high = sorted(before * (1 + sign * USUAL_CHANGE) for sign in (-1, 1))
            expectation = gxe.ExpectColumnSumToBeBetween(column=name, min_value=low, max_value=high)
            what = "number of rows" if name == "rows" else f"total of {name}"
            share = f" ({now / before - 1:+.0%})" if before else ""
            message = f"The {what} went from {before:,.0f} to {now:,.0f}{share} since the last accepted delivery."
            remedy = "Check that the file is complete and in the same units."
            checks.append(Check("change", expectation, message, remedy, "warning", pd.DataFrame({name: [now]})))
    return checks


def _expect_field(delivery: Delivery, field: Field) -> Iterator[Check]:
    if field.is_needed:
        yield _expect_some_value(delivery.table, field.columns[0])
    if field.limits != (None, None):
        yield expect_between(field.name, *field.limits, unit=field.unit)
    if field.kind == "point" or field.kind in SHAPES:
        yield from _expect_coordinates(delivery, field)


def _expect_some_value(table: pd.DataFrame, column: str) -> Check:
    is_filled = ~find_empty(table[column])
    expectation = gxe.ExpectColumnMaxToBeBetween(column=column, min_value=1)
    frame = pd.DataFrame({column: is_filled.astype("int8")})
    return Check("empty_column", expectation, "The column is all empty.", "Supply a complete file.", table=frame)


def _expect_coordinates(delivery: Delivery, field: Field) -> list[Check]:
    """A shape is judged by the corner of its box that lies farther out."""
    box, table = find_range(delivery.crs, delivery.crs), delivery.table
    if not all(map(math.isfinite, box)):
        return []
    checks = []
    for axis, name in enumerate(("East", "North")):
        low, high, column = round(box[axis]), round(box[axis + 2]), field.columns[axis % len(field.columns)]
        values = table[column].to_numpy()
        if field.kind in SHAPES:
            bounds = shapely.bounds(values)
            values = np.where(bounds[:, axis] < low, bounds[:, axis], bounds[:, axis + 2])
        frame = pd.DataFrame({column: values, "file": table["file"], "row": table["row"]}, copy=False)
        expectation = gxe.ExpectColumnValuesToBeBetween(column=column, min_value=low, max_value=high)
        message = f"{name} must lie within {low:,} to {high:,} in {delivery.crs}."
        remedy = "Mend the coordinates, or name their system with `crs`."
        checks.append(Check("coordinates", expectation, message, remedy, table=frame))
    return checks
