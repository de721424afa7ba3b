"""A what-if's changes to the attributes of a stretch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import shapely


@dataclass(frozen=True)
class Change:
    """Set or scale input columns of the elements that meet every condition given."""

    mode: str
    area: shapely.Geometry | None = None
    place: str | None = None
    element_ids: tuple[str, ...] = ()
    set: Mapping[str, object] = field(default_factory=dict)
    scale: Mapping[str, float] = field(default_factory=dict)

    def select(self, elements: pd.DataFrame) -> np.ndarray:
        is_chosen = np.ones(len(elements), bool)
        if self.area is not None:
            is_chosen &= shapely.intersects_xy(self.area, elements["east"], elements["north"])
        if self.place is not None:
            is_chosen &= (elements["place"] == self.place).to_numpy()
        if self.element_ids:
            is_chosen &= elements["element_id"].isin(self.element_ids).to_numpy()
        return is_chosen


def apply_changes(elements: pd.DataFrame, changes: Sequence[Change]) -> pd.DataFrame:
    for change in changes:
        is_chosen = change.select(elements)
        old = elements.reindex(columns=[*change.set, *change.scale])
        values = {**change.set, **{name: old[name] * factor for name, factor in change.scale.items()}}
        mixed = {name: old[name].astype(object).mask(is_chosen, new).infer_objects() for name, new in values.items()}
        elements = elements.assign(**mixed)
    return elements
