"""The elements of the study area, and the ways in which source rows reach them."""

from collections.abc import Callable
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from rescreen.network.elements import Area, is_in_area
from rescreen.rail.track import Track
from rescreen.screening.rows import LINK_COLUMNS
from rescreen.sources.delivery import Delivery


@dataclass(frozen=True)
class Study:
    """The elements of the study area, within the whole track. `element` is a position in `elements`."""

    track: Track
    elements: gpd.GeoDataFrame
    incidence: pd.DataFrame  # section, element, along_m, forward
    sections: pd.DataFrame  # all of the track's by their id, with `place` and `in_area`

    @property
    def count(self) -> int:
        return len(self.elements)

    def sum_sections(self, values: pd.Series) -> np.ndarray:
        """Add up the sections that run over each element. A missing part, or no section, gives NaN."""
        element = self.incidence["element"].to_numpy(int)
        total = np.bincount(element, values.reindex(self.incidence["section"]).to_numpy(float), self.count)
        return np.where(np.bincount(element, minlength=self.count) > 0, total, np.nan)

    def find_any(self, is_true: pd.Series) -> np.ndarray:
        """Say for each element whether something is true of any of its sections."""
        return self.sum_sections(is_true.reindex(self.sections.index, fill_value=False)) > 0

    def find_paired(self, pairs: pd.DataFrame) -> np.ndarray:
        """Say for each element whether it is the `element` of any of these rows."""
        return np.isin(np.arange(self.count), pairs["element"])

    def link(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Link source rows that have a `section` to its elements."""
        rows = rows[["section", "file", "row"]].astype({"file": "category"})
        rows["section"] = self.sections.index.get_indexer(rows["section"])
        section = self.sections.index.get_indexer(self.incidence["section"])
        return self.incidence[["element"]].assign(section=section).merge(rows)[LINK_COLUMNS]


def crop_track(track: Track, area: Area | None) -> Study:
    is_inside = np.asarray(is_in_area(track.elements["east"], track.elements["north"], area))
    incidence = track.incidence[is_inside[track.incidence["element"]]]
    incidence = incidence.assign(element=(is_inside.cumsum() - 1)[incidence["element"]])
    sections = track.sections.assign(
        place=track.sections["from_name"] + " – " + track.sections["to_name"],
        in_area=track.sections["section"].isin(incidence["section"].unique()),
    )
    elements = track.elements[is_inside].reset_index(drop=True)
    return Study(track, elements, incidence.reset_index(drop=True), sections.set_index("section"))


def pair_near(study: Study, rows: pd.DataFrame, radius_m: float) -> pd.DataFrame:
    """Pair rows with each `element` whose midpoint is within the radius. `source` is the row's label."""
    rows = rows.dropna(subset=["east", "north"])
    first, second = (KDTree(table[["east", "north"]].to_numpy(float)) for table in (study.elements, rows))
    near = first.sparse_distance_matrix(second, radius_m, output_type="ndarray")
    return rows.iloc[near["j"]].reset_index(names="source").assign(element=near["i"])


def mark_elements(study: Study, delivery: Delivery, pair: Callable[[pd.DataFrame], pd.DataFrame]) -> np.ndarray:
    """Mark an element as corrected if `pair` gives it a row that was corrected, or would but for a correction."""
    rows = pd.concat([delivery.table, delivery.superseded.assign(corrected=True)], ignore_index=True)
    if not rows["corrected"].any():
        return np.full(study.count, "measured")
    pairs = pair(rows)
    return np.where(study.find_paired(pairs[pairs["corrected"]]), "corrected", "measured")
