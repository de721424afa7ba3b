"""The rows of the snapshots behind an element, and the corrections made to them."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from rescreen.config.corrections import Correction
from rescreen.modes import get_mode
from rescreen.questions.records import Record, list_records
from rescreen.release.stored import StoredRelease
from rescreen.screening.mode import Inputs
from rescreen.sources.delivery import Delivery

MOST_VALUES = 20
PLACES = ("east", "north", "geometry", "from_point", "to_point")


def trace_rows(
    stored: StoredRelease, mode: str, position: int, inputs: Inputs | None
) -> tuple[list[Record], list[Record]]:
    """Return the rows by file, and their corrections. Without `inputs`, only what the release lists."""
    element = stored.elements[mode].iloc[[position]]
    links = stored.release.read_part(mode, "sources", element["element_id"].iloc[0])
    rows = {role: part[["file", "row"]].drop_duplicates() for role, part in links.groupby("role", observed=True)}
    deliveries = inputs.deliveries if inputs else {}
    if inputs:
        reach_m = get_mode(mode).method.measure_halo(element, inputs.parameters)
        roles = [role for role in get_mode(mode).nearby_roles if role in deliveries]
        rows |= {role: _find_near(deliveries[role].table, element, reach_m) for role in roles}
    sources = [
        _describe_file(stored, role, str(file), part["row"], deliveries.get(role))
        for role, table in rows.items()
        for file, part in table.groupby("file", observed=True)
    ]
    if not inputs:
        made = [one for one in stored.manifest.recipe.corrections if one.role in get_mode(mode).roles]
        return sources, [_describe_correction(one, is_certain=False) for one in made]
    return sources, list(find_corrections(get_mode(mode).narrow(inputs), rows))


def find_corrections(inputs: Inputs, rows: Mapping[str, pd.DataFrame]) -> Iterator[Record]:
    """Yield the corrections of these rows, and of rows dropped or moved, which may still explain a colour."""
    for role, delivery in inputs.deliveries.items():
        own = set(rows[role].itertuples(index=False, name=None)) if role in rows else set()
        for applied in delivery.corrections:
            is_certain, correction = bool(own.intersection(applied.rows)), applied.correction
            if is_certain or correction.drop or correction.column in PLACES:
                yield _describe_correction(correction, is_certain)


def _describe_correction(correction: Correction, is_certain: bool) -> Record:
    return correction.model_dump(exclude_defaults=True) | {"certain": is_certain}


def _find_near(people: pd.DataFrame, element: pd.DataFrame, reach_m: float) -> pd.DataFrame:
    """Return the cells of which any part is within reach, the nearest first."""
    most_m = reach_m + people["cell_size_m"].max()
    people = people[(people["east"] - element["east"].iloc[0]).abs() <= most_m]  # spares a nation's buildings the rest
    offset = np.abs(people[["east", "north"]].to_numpy() - element[["east", "north"]].to_numpy())
    distance = np.hypot(*np.maximum(offset - people[["cell_size_m"]].to_numpy() / 2, 0).T)
    near = np.flatnonzero(distance <= reach_m)
    return people[["file", "row"]].iloc[near[np.argsort(distance[near], kind="stable")]]


def _describe_file(stored: StoredRelease, role: str, file: str, rows: pd.Series, delivery: Delivery | None) -> Record:
    source = stored.manifest.recipe.sources.get(role)
    snapshots = [one for one in (source.snapshots if source else ()) if one.name == file]
    values = []
    if delivery:
        shown = rows.head(MOST_VALUES)
        table = delivery.table[delivery.table["row"].isin(shown)]
        values = list_records(shown.to_frame().merge(table[table["file"] == file].drop(columns="file")))
    known = snapshots[-1].model_dump(include={"sha256", "origin", "fetched"}) if snapshots else {}
    return {"role": role, "file": file, **known, "rows": sorted(set(rows.tolist())), "values": values}
