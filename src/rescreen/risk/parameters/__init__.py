"""The methods' figures as data: each with a unit, a source and a mark of provenance.

A package's `parameters/GROUP.toml` holds one table per parameter, which is then named `GROUP.NAME`. A parameter has
a `value`, or a `table` that names a CSV file beside it. Numbers lie within `low` (0 unless stated)
and `high`; a text may be limited to `choices`. A table that replaces one with `keys` must have the
same rows in those columns. A parameter that switches on a new rule states `when_absent`: the value with which a
stored release that lacks the parameter is computed.
"""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field

from rescreen.digest import digest
from rescreen.errors import UsageError
from rescreen.messages import list_some

PACKAGE = Path(__file__).parents[2]
Mark = Literal["published", "derived", "literature", "calibrated", "assumed", "supplied"]


class Parameter(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    value: Any  # a number, text, truth value or list; a table is a list of rows
    unit: str = ""
    about: str
    source: str
    mark: Mark
    table: str = ""
    low: float = 0
    high: float | None = None
    choices: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    shares: tuple[str, ...] = ()  # columns that lie from 0 to 1, beside others that need not
    sums: dict[str, float] = {}  # what a column, or the list `value`, must add up to
    texts: tuple[str, ...] = ()  # the text columns of a table that ships without rows
    when_absent: Any = Field(None, exclude=True)

    def describe_value(self) -> str:
        return f"table of {len(self.value)} rows" if self.table else f"{self.value} {self.unit}".strip()


class Parameters(Mapping[str, Any]):
    """An unchangeable set of parameters. `parameters["rail.dangerous_share"]` is the value."""

    def __init__(self, records: Mapping[str, Parameter]) -> None:
        self.records = dict(sorted(records.items()))
        self._selections: dict[tuple[str, ...], Parameters] = {}

    def __getitem__(self, name: str) -> Any:
        return self.records[name].value

    def __iter__(self) -> Iterator[str]:
        return iter(self.records)

    def __len__(self) -> int:
        return len(self.records)

    def table(self, name: str) -> pd.DataFrame:
        return pd.DataFrame(self[name])

    def look_up(self, name: str, **keys: Sequence[str]) -> pd.DataFrame:
        """Return a table's rows for every combination of the keys, the last running fastest."""
        rows = {tuple(row[key] for key in keys): row for row in self[name] if None not in row.values()}
        if missing := [" ".join(key) for key in product(*keys.values()) if key not in rows]:
            raise UsageError("The table {name} has no full row for {rows}. Add it.", name=name, rows=list_some(missing))
        return pd.DataFrame([rows[key] for key in product(*keys.values())])

    def is_supplied(self, name: str) -> bool:
        return self.records[name].mark == "supplied"

    def select(self, *groups: str) -> "Parameters":
        """Keep only these groups, so that a step's key covers all that it can read and no more."""
        if groups not in self._selections:
            kept = {name: record for name, record in self.records.items() if name.split(".")[0] in groups}
            self._selections[groups] = Parameters(kept)
        return self._selections[groups]

    def replace(self, values: Mapping[str, Any], source: str = "the user") -> "Parameters":
        """Lay a user's values over these, marked as supplied."""
        changed = {
            name: self.records[name].model_copy(update={"value": value, "source": source, "mark": "supplied"})
            for name, value in values.items()
        }
        return Parameters(self.records | changed)

    @cached_property
    def fingerprint(self) -> str:
        return digest({name: record.model_dump_json() for name, record in self.records.items()})


@cache
def load_parameters() -> Parameters:
    """Return the parameters that ship with the package."""
    return Parameters(
        {
            f"{file.stem}.{name}": _read_parameter(entry)
            for file in PACKAGE.glob("*/parameters/*.toml")
            for name, entry in tomllib.loads(file.read_text(encoding="utf-8")).items()
        }
    )


def complete_parameters(stored: Mapping[str, Parameter]) -> Parameters:
    """Return a stored release's parameters, and those that later versions added, with their rules switched off."""
    shipped = {
        name: one if one.when_absent is None else one.model_copy(update={"value": one.when_absent})
        for name, one in load_parameters().records.items()
    }
    return Parameters({**shipped, **stored})


def locate_table(name: str) -> Path:
    return next(PACKAGE.glob(f"*/parameters/{name}"))


def _read_parameter(entry: Mapping[str, Any]) -> Parameter:
    if "table" not in entry:
        return Parameter(**entry)
    table = pd.read_csv(
        locate_table(entry["table"]), keep_default_na=False, na_values=[""], float_precision="round_trip"
    )
    return Parameter(value=table.astype(object).where(table.notna(), None).to_dict("records"), **entry)
