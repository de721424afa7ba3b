"""A source's data once read: one tidy table, and what was understood on the way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd
import shapely

from rescreen.config.corrections import Correction
from rescreen.config.reading import LV95
from rescreen.digest import digest
from rescreen.findings import Finding


@dataclass(frozen=True, eq=False)
class AppliedCorrection:
    """A correction that matched, and the rows that it added, or that it changed or dropped as they stood before."""

    correction: Correction
    table: pd.DataFrame

    @property
    def rows(self) -> tuple[tuple[str, int], ...]:
        return tuple(sorted(zip(self.table["file"].tolist(), self.table["row"].tolist(), strict=True)))


@dataclass(frozen=True, eq=False)
class Delivery:
    """The tidy table of one role, in the workspace's coordinate system.

    Beside the role's own columns the table has `file` and `row`, which say where each row stands in
    its snapshot, and `corrected`. Rows are sorted by content, so their order in the file is of no account.
    """

    role: str
    table: pd.DataFrame
    file: str = ""
    layout: str = ""
    year: int | None = None
    headers: Mapping[str, str] = field(default_factory=dict)  # tidy column → the file's header
    totals: Mapping[str, float] = field(default_factory=dict)
    coverage: shapely.Geometry | None = None  # only where it is stated; empty if nothing is covered
    findings: tuple[Finding, ...] = ()
    crs: str = LV95
    corrections: tuple[AppliedCorrection, ...] = ()
    locate: Callable[[str], Path] = Path  # finds the tile of a raster by its `file`
    later_columns: tuple[str, ...] = ()  # as the role lists them

    @cached_property
    def extent(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north, if any row has a place."""
        if "geometry" in self.table:
            corners = pd.DataFrame(shapely.bounds(self.table["geometry"].to_numpy()).reshape(-1, 2))
        else:
            corners = self.table.filter(["east", "north"])
        if corners.dropna().empty:
            return None
        (west, south), (east, north) = corners.min().tolist(), corners.max().tolist()
        return west, south, east, north

    @cached_property
    def superseded(self) -> pd.DataFrame:
        """The rows as they stood before a correction changed or dropped them. What lay near them is corrected too."""
        tables = [one.table for one in self.corrections if not one.correction.add]
        return pd.concat(tables, ignore_index=True) if tables else self.table[:0]

    @cached_property
    def content_key(self) -> str:
        """A hash that is the same for the same data, however they were named, ordered or packed."""
        return digest(
            self.role, self.table.drop(columns=["file", "row", *self.later_columns]), self.year, self.coverage
        )

    @cached_property
    def whole_key(self) -> str:
        """The content key, but of all columns."""
        later = self.table[list(self.later_columns)]
        return digest(self.content_key, later) if self.later_columns else self.content_key

    @cached_property
    def fingerprint(self) -> str:
        """A hash that also covers names, row numbers and superseded rows, which a reused step may quote or mark."""
        return digest(self.whole_key, self.table[["file", "row"]], self.file, self.headers, self.superseded)
