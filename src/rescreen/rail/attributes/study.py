"""The elements of the study area, the ways in which source rows reach them, and the attributes that these give."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.elements import is_in_area
from rescreen.rail.corridors import find_neighbours, name_neighbours
from rescreen.rail.track import Track
from rescreen.rail.track.sections import name_places
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import LINK_COLUMNS, warn_of_rows
from rescreen.sources.delivery import Delivery


@dataclass(frozen=True)
class StudyArea:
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

    def find_on(self, sections: Iterable[str]) -> np.ndarray:
        """Say for each element whether any of these sections runs over it."""
        return self.find_paired(self.incidence[self.incidence["section"].isin(list(sections))])

    def find_paired(self, pairs: pd.DataFrame) -> np.ndarray:
        """Say for each element whether it is the `element` of any of these rows."""
        return np.isin(np.arange(self.count), pairs["element"])

    def link(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Link source rows that have a `section` to its elements."""
        rows = rows[["section", "file", "row"]].astype({"file": "category"})
        rows["section"] = self.sections.index.get_indexer(rows["section"])
        section = self.sections.index.get_indexer(self.incidence["section"])
        return self.incidence[["element"]].assign(section=section).merge(rows)[LINK_COLUMNS]

    def pair_near(self, rows: pd.DataFrame, radius_m: float) -> pd.DataFrame:
        """Pair rows with each `element` whose midpoint is within the radius. `source` is the row's label."""
        rows = rows.dropna(subset=["east", "north"])
        first, second = (KDTree(table[["east", "north"]].to_numpy(float)) for table in (self.elements, rows))
        near = first.sparse_distance_matrix(second, radius_m, output_type="ndarray")
        return rows.iloc[near["j"]].reset_index(names="source").assign(element=near["i"])

    def mark(self, delivery: Delivery, pair: Callable[[pd.DataFrame], pd.DataFrame]) -> np.ndarray:
        """Mark an element as corrected if `pair` gives it a row that was corrected, or would but for a correction."""
        rows = pd.concat([delivery.table, delivery.superseded.assign(corrected=True)], ignore_index=True)
        if not rows["corrected"].any():
            return np.full(self.count, "measured")
        pairs = pair(rows)
        return np.where(self.find_paired(pairs[pairs["corrected"]]), "corrected", "measured")


def crop_track(track: Track, inputs: Inputs) -> StudyArea:
    """Keep the elements in the area. Their neighbours beyond it come along, as `is_outside`."""
    elements = track.elements
    is_inside = np.asarray(is_in_area(elements["east"], elements["north"], inputs.area))
    is_kept = is_inside.copy()
    if inputs.parameters["rail.corridors"]:
        pairs = inputs.reuse(find_neighbours, elements[["line_id", "geometry"]], inputs.parameters.select("network"))
        pairs = pairs[is_inside[pairs["element"]]]
        is_kept[pairs["neighbour"]] = True
        neighbours = name_neighbours(pairs, elements["element_id"])
        elements = elements.assign(neighbours=neighbours, is_outside=~is_inside, flag_parallel_track=False)
    sections = track.sections.assign(place=name_places(track.sections)).set_index("section")
    sections["in_area"] = sections.index.isin(
        track.incidence["section"][is_inside[track.incidence["element"]]].unique()
    )
    incidence = track.incidence[is_kept[track.incidence["element"]]].reset_index(drop=True)
    incidence = incidence.assign(element=(is_kept.cumsum() - 1)[incidence["element"]])
    return StudyArea(track, elements[is_kept].reset_index(drop=True), incidence, sections)


@dataclass(frozen=True)
class Attribute:
    """Columns for the elements, with all that a release says about them."""

    columns: Mapping[str, Any]  # one value for each element, or one for all
    links: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # role → LINK_COLUMNS
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[str, ...] = ()
    unknown: Mapping[str, np.ndarray] = field(default_factory=dict)  # reason → the elements that have it
    nearby: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # people who are counted in rings later


def join_attributes(attributes: Sequence[Attribute]) -> Attribute:
    def merge(name: str) -> dict:
        return {key: value for one in attributes for key, value in getattr(one, name).items()}

    return Attribute(
        **{name: merge(name) for name in ("columns", "links", "tables", "unknown", "nearby")},
        findings=tuple(finding for one in attributes for finding in one.findings),
        assumptions=tuple(dict.fromkeys(sentence for one in attributes for sentence in one.assumptions)),
    )


def warn_off_track(kind: str, role: str, lost: pd.DataFrame, inputs: Inputs) -> tuple[Finding, ...]:
    """Warn of the switches or detectors in the area that no element has taken."""
    lost, name = lost[is_in_area(lost["east"], lost["north"], inputs.area)], f"rail.{kind}_offset_m"
    message = msg(
        "{n:,} lie more than {m:g} m from the track, and are not used.", n=len(lost), m=inputs.parameters[name]
    )
    remedy = msg("Correct their coordinates, give a more exact rail_tracks, or raise {name}.", name=name)
    return warn_of_rows(f"{kind}_off_track", role, lost, message, remedy)
