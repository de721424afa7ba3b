"""Each parameter's and rate's values over the releases. A release carries on the table of the one before."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from rescreen.digest import digest
from rescreen.messages import msg
from rescreen.release.records.manifest import Manifest


class Period(NamedTuple):
    """The run of releases in which a parameter or rate had one value."""

    kind: str  # parameter or rate
    name: str
    value: float | str
    unit: str
    mark: str
    first_release: int
    last_release: int


def extend_history(history: pd.DataFrame | None, manifest: Manifest) -> pd.DataFrame:
    periods = (
        []
        if history is None
        else [Period(*row) for row in history[list(Period._fields)].astype(object).fillna("").to_numpy()]
    )
    periods = [one._replace(value=_parse(one.value)) for one in periods]
    running = {one[:5]: at for at, one in enumerate(periods) if one.last_release == manifest.previous}
    for one in _list_values(manifest):
        if (at := running.get(one[:5])) is None:
            periods.append(one)
        else:
            periods[at] = periods[at]._replace(last_release=manifest.number)
    return pd.DataFrame(sorted(periods, key=lambda one: (one.kind, one.name, one.first_release)))


def _list_values(manifest: Manifest) -> Iterator[Period]:
    releases = manifest.number, manifest.number
    for name, one in manifest.recipe.parameters.items():
        value = one.value if isinstance(one.value, str) else json.dumps(one.value, ensure_ascii=False)
        if one.table:
            value = msg("{count} rows, version {key}", count=len(one.value), key=digest(one.value)[:8])
        yield Period("parameter", name, _parse(value), one.unit, one.mark, *releases)
    for mode, summary in manifest.modes.items():
        yield from (Period("rate", f"{mode}.{name}", value, "", "", *releases) for name, value in summary.rates.items())


def _parse(value: float | str) -> float | str:
    """Make a number of the text that a CSV file holds."""
    with suppress(ValueError):
        return float(value)
    return value
