"""The suite that follows from a role's own file: its fields, their ranges, its unique columns and its totals."""

import math
from collections.abc import Iterator, Mapping

import great_expectations.expectations as gxe
import numpy as np
import pandas as pd
import shapely

from rescreen.expectations.checks import Check, expect_any, expect_between, expect_none, expect_unique, expect_within
from rescreen.messages import msg
from rescreen.sources.cells.coordinates import find_range
from rescreen.sources.cells.faults import find_empty
from rescreen.sources.cells.fields import SHAPES, Field
from rescreen.sources.delivery import Delivery
from rescreen.sources.role import get_role

USUAL_CHANGE = 0.1  # from one delivery to the next
COMPLETE = msg("Supply a complete file.")


def list_declared(delivery: Delivery) -> Iterator[Check]:
    table, role = delivery.table, get_role(delivery.role)
    needed = [column for field in role.fields if field.is_needed for column in field.columns]
    has_columns = gxe.ExpectTableColumnsToMatchSet(column_set=["file", "row", *needed], exact_match=False)
    if not role.may_be_empty:
        yield expect_any("empty", table["row"].notna(), msg("The table has no rows."), COMPLETE)
    yield Check("missing_column", has_columns, msg("A column is missing."), table=pd.DataFrame(columns=table.columns))
    for field in role.fields:
        if len(table) and set(field.columns) <= set(table):
            yield from _expect_field(delivery, field)
    if role.unique:
        yield expect_unique(table, *role.unique, severity=role.if_repeated)


def expect_little_change(delivery: Delivery, previous: Mapping[str, float]) -> Iterator[Check]:
    """Warn of totals that have moved. The gates say which file or part is to blame, and whether that holds."""
    for name, now in {"rows": len(delivery.table), **delivery.totals}.items():
        if (before := previous.get(name)) is not None:
            low, high = sorted(before * (1 + sign * USUAL_CHANGE) for sign in (-1, 1))
            message = msg(
                "The {what} went from {before:,.0f} to {now:,.0f}{share} since the release in force.",
                what=msg("number of rows") if name == "rows" else msg("total of {name}", name=name),
                before=before,
                now=now,
                share=f" ({now / before - 1:+.0%})" if before else "",
            )
            remedy = msg("Check that the file is complete and in the same units.")
            expectation = gxe.ExpectColumnSumToBeBetween(column=name, min_value=low, max_value=high)
            yield Check("change", expectation, message, remedy, "warning", pd.DataFrame({name: [now]}))


def _expect_field(delivery: Delivery, field: Field) -> Iterator[Check]:
    values = delivery.table[field.columns[0]]
    if field.is_needed:
        is_filled = ~find_empty(values).rename(values.name)
        yield expect_any("empty_column", is_filled, msg("The column is all empty."), COMPLETE)
    if field.limits != (None, None):
        yield expect_between(field.name, field.limits, field.unit)
    if field.usual != (None, None):
        yield expect_between(field.name, field.usual, field.unit, "warning")
    is_place = field.kind == "point" or field.kind in SHAPES
    if field.warns_if_empty:
        message = msg("The row has no place.") if is_place else msg("The cell is empty. That is not taken for zero.")
        yield expect_none("empty", find_empty(values), field.columns[0], message, msg("Fill it in."), "warning")
    if is_place:
        yield from _expect_coordinates(delivery, field)


def _expect_coordinates(delivery: Delivery, field: Field) -> Iterator[Check]:
    """Expect places within the system's range. A shape is judged by the corner of its box that lies farther out."""
    box, crs = find_range(delivery.crs, delivery.crs), delivery.crs
    remedy = msg("Mend the coordinates, or name their system with `crs`.")
    for axis, name in enumerate((msg("East"), msg("North")) if all(map(math.isfinite, box)) else ()):
        low, high = round(box[axis]), round(box[axis + 2])
        values = delivery.table[field.columns[axis % len(field.columns)]]
        if field.kind in SHAPES:
            lower, upper = shapely.bounds(values.to_numpy())[:, axis::2].T
            values = pd.Series(np.where(lower < low, lower, upper), values.index, name=values.name)
        message = msg("{axis} must lie within {low:,} to {high:,} in {crs}.", axis=name, low=low, high=high, crs=crs)
        yield expect_within("coordinates", values, (low, high), message, remedy)
