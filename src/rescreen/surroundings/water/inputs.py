"""The water method's inputs as the maps give them, and the columns in which modes publish them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from rescreen.config.reading import LV95
from rescreen.messages import msg
from rescreen.risk.harms import Harm
from rescreen.risk.water.gaps import MAPPED_BY, has_maps
from rescreen.risk.water.inputs import CHOICES, SLOPE_LIMITS_DEG, WELL_YIELDS, classify_distance
from rescreen.screening.mode import Column
from rescreen.sources.cells.fields import Field
from rescreen.sources.tidy import Tidy, read_fields

WELLS, YIELD = ("wells", "protection_zones"), "l/min"
SOURCES = {"water_distance": ("waters",), "terrain": ("terrain",), "slope": ("terrain",)} | dict.fromkeys(
    ("wells", *WELL_YIELDS), WELLS
)
MAP_COLUMNS = {
    "nearest_water": Column("Name of the nearest mapped water", roles=("waters",)),
    "water_distance_m": Column("Distance to it; empty if none is near", "m", roles=("waters",)),
    "water_distance_m_at_least": Column("The same, if water lies just beyond the map's edge", "m", roles=("waters",)),
    "slope_deg": Column("Mean slope down to it", "°", roles=("terrain",)),
    "nearest_well": Column("Name of the nearest well", roles=WELLS),
    "well_distance_m": Column("Distance to it; empty if none is near", "m", roles=WELLS),
    "protection_zone": Column("Strictest groundwater protection zone that it touches", roles=("protection_zones",)),
    **{
        f"{name}_{end}": Column(about, YIELD, roles=WELLS)
        for name in WELL_YIELDS
        for end, about in {
            "at_least": msg("Least yield of the mapped wells in this band of distance"),
            "at_most": msg("Greatest yield of the mapped wells in this band of distance"),
        }.items()
    },
}
UNASSESSED = {
    Harm.SURFACE_WATER: msg("There is no map of waters, so surface water counts only where its inputs are stated."),
    Harm.GROUNDWATER: msg("There is no map of wells, so groundwater counts only where its inputs are stated."),
}


def lay_maps_under(elements: pd.DataFrame, mapped: pd.DataFrame) -> pd.DataFrame:
    """Add the maps' columns, and fill the empty inputs that they settle, marked as estimated."""
    if not has_maps(mapped):
        return elements
    stated = elements.reindex(columns=list(SOURCES))
    found = _settle_run_off(mapped, stated) if MAPPED_BY[Harm.SURFACE_WATER] in mapped else {}
    found |= _settle_wells(mapped, stated) if MAPPED_BY[Harm.GROUNDWATER] in mapped else {}
    columns = dict(mapped.drop(columns="terrain", errors="ignore").items())
    for name, values in found.items():
        mark, is_taken = (
            "well_yield_mark" if name in WELL_YIELDS else f"{name}_mark",
            stated[name].isna() & values.notna(),
        )
        columns[name] = values.where(stated[name].isna(), stated[name]).astype(values.dtype)
        marks = columns.get(mark, elements.get(mark, pd.Series("missing", elements.index)))
        columns[mark] = marks.astype("str").mask(is_taken, "estimated")
    return pd.concat(
        [elements.drop(columns=list(columns), errors="ignore"), pd.DataFrame(columns, elements.index)], axis=1
    )


def list_unmapped(elements: pd.DataFrame) -> list[str]:
    """Say which of the two harms the maps leave out, if there are any."""
    return [sentence for harm, sentence in UNASSESSED.items() if has_maps(elements) and MAPPED_BY[harm] not in elements]


def _settle_run_off(mapped: pd.DataFrame, stated: pd.DataFrame) -> dict[str, pd.Series]:
    nearest, farthest = (
        classify_distance(mapped[name].to_numpy(float)) for name in ("water_distance_m_at_least", "water_distance_m")
    )
    distance = _name("water_distance", nearest, mapped).where(nearest == farthest)
    # A user who states another distance means another water than the one to which the slope was measured.
    is_same = stated["water_distance"].isna() | (stated["water_distance"] == distance)
    terrain = mapped["terrain"].astype("str").where(is_same)
    slope = _name("slope", np.searchsorted(SLOPE_LIMITS_DEG, mapped["slope_deg"], side="right"), mapped)
    return {
        "water_distance": distance,
        "terrain": terrain,
        "slope": slope.where((terrain == "falling") & mapped["slope_deg"].notna()),
    }


def _settle_wells(mapped: pd.DataFrame, stated: pd.DataFrame) -> dict[str, pd.Series]:
    least, most = (
        mapped[[f"{name}_{end}" for name in WELL_YIELDS]].set_axis(WELL_YIELDS, axis=1)
        for end in ("at_least", "at_most")
    )
    has_well = mapped["well_distance_m"].notna() | (stated[list(WELL_YIELDS)] > 0).any(axis=1)
    wells = _name("wells", has_well.to_numpy(int), mapped).where(has_well | (most.sum(axis=1) == 0))
    return {
        "wells": wells,
        **least.where(least == most).where((most.sum(axis=1) > 0) & (stated["wells"] != "no"), axis=0),
    }


def _name(name: str, positions: np.ndarray, like: pd.DataFrame) -> pd.Series:
    return pd.Series(pd.array(CHOICES[name], "str").take(positions), like.index)


def read_with_maps(path: Path, fields: Sequence[Field], more: Sequence[Field] = (), crs: str = LV95) -> Tidy:
    """Read a table of elements. If it is a release's own with what the maps gave, read that too, and `more`."""
    tidy = read_fields(path, fields, crs=crs)
    if not has_maps(tidy.table):
        return tidy
    numbers = [Field(name, "number") for name, column in MAP_COLUMNS.items() if column.unit]
    present = [replace(one, required=False) for one in (*numbers, *more) if one.name in tidy.table]
    return read_fields(path, [*fields, *present], crs=crs)
