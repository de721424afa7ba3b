"""Reading a user's table in place of a shipped one, with the shipped table's columns."""

from pathlib import Path
from typing import Any

import pandas as pd

from rescreen.errors import DataError, UsageError
from rescreen.messages import list_some
from rescreen.risk.parameters import Parameter, locate_table
from rescreen.sources.cells.fields import Field
from rescreen.sources.tidy import read_fields


def read_parameter_table(shipped: Parameter, path: Path) -> list[dict[str, Any]]:
    like = pd.read_csv(locate_table(shipped.table), keep_default_na=False, na_values=[""])
    try:
        table = read_fields(path, [_describe_column(shipped, column) for _, column in like.items()]).table
    except DataError as error:
        raise UsageError(str(error)) from None
    table = table[list(like)].mask(lambda cells: cells == "")
    table = table.assign(**{name: one.dt.strftime("%Y-%m-%d") for name, one in table.select_dtypes("datetime").items()})
    if shipped.keys:
        table = _order_like(table, like[list(shipped.keys)], path)
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _describe_column(shipped: Parameter, column: pd.Series) -> Field:
    """A table that ships without rows has numbers wherever a column is not named among `texts`."""
    name = str(column.name)
    if name == "date":
        return Field(name, "date")
    is_text = name in shipped.texts if column.empty else not pd.api.types.is_numeric_dtype(column)
    if is_text:
        return Field(name, "code", may_be_empty=column.hasnans)
    high = 1 if name in shipped.shares else shipped.high
    return Field(name, "number", may_be_empty=column.hasnans, minimum=shipped.low, maximum=high)


def _order_like(table: pd.DataFrame, keys: pd.DataFrame, path: Path) -> pd.DataFrame:
    wanted, given = pd.MultiIndex.from_frame(keys), pd.MultiIndex.from_frame(table[list(keys)])
    faults = {
        "lacks": wanted.difference(given),
        "cannot have": given.difference(wanted),
        "repeats": given[given.duplicated()],
    }
    for verb, rows in faults.items():
        if len(rows):
            names = list_some("/".join(map(str, row)) for row in rows)
            raise UsageError(
                f"{path.name}, column '{', '.join(keys)}': the table {verb} {names}. "
                "Give each row of the shipped table once."
            )
    return table.iloc[given.get_indexer(wanted)].astype(keys.dtypes.to_dict())
