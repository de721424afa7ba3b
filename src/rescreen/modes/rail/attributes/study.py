"""What the steps that give railway elements their attributes take and return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from rescreen.findings import Finding
from rescreen.modes.rail.track import Track
from rescreen.network.elements import is_in_area

LINK_COLUMNS = ["element", "file", "row"]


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

    def link(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Link source rows that have a `section` to its elements."""
        rows = rows[["section", "file", "row"]].astype({"file": "category"})
        rows["section"] = self.sections.index.get_indexer(rows["section"])
        section = self.sections.index.get_indexer(self.incidence["section"])
        return self.incidence[["element"]].assign(section=section).merge(rows)[LINK_COLUMNS]


@dataclass(frozen=True)
class Attribute:
    columns: Mapping[str, Any]  # one value for each element, or one for all
    links: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # role → LINK_COLUMNS
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[str, ...] = ()
    unknown: Mapping[str, np.ndarray] = field(default_factory=dict)  # reason → the elements that have it


def crop_track(track: Track, area: tuple[float, float, float, float] | None) -> Study:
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
    first, second = (KDTree(table[["east", "north"]].to_numpy(float)) for table in (study.elements, rows))
    near = first.sparse_distance_matrix(second, radius_m, output_type="ndarray")
    return rows.iloc[near["j"]].reset_index(names="source").assign(element=near["i"])


def mark_elements(count: int, pairs: pd.DataFrame) -> np.ndarray:
    """Mark an element as corrected if one of the rows paired with it is, and else as measured."""
    is_corrected = np.isin(np.arange(count), pairs.loc[pairs["corrected"], "element"])
    return np.where(is_corrected, "corrected", "measured")


def warn_of_rows(check: str, role: str, rows: pd.DataFrame, message: str, remedy: str) -> tuple[Finding, ...]:
    """Return a warning for each file that has some of these rows."""
    return tuple(
        Finding(check, "warning", message, remedy, role, str(file), rows=tuple(sorted(set(part["row"]) - {0})))
        for file, part in rows.groupby("file", observed=True)
    )
