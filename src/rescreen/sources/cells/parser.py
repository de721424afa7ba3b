"""From a raw table's cells to one field's values."""

from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.config.reading import ReadOptions
from rescreen.messages import msg
from rescreen.sources.cells import places
from rescreen.sources.cells.coordinates import place_coordinates
from rescreen.sources.cells.dates import parse_dates, parse_years
from rescreen.sources.cells.faults import Fault, leave_out_faulty
from rescreen.sources.cells.fields import NUMBERS, Field
from rescreen.sources.cells.numbers import parse_numbers, parse_shares, parse_whole_numbers
from rescreen.sources.cells.words import parse_choices, parse_codes, parse_text, parse_yes_no
from rescreen.sources.table.raw import RawTable

Parsed = tuple[list[pd.Series], list[Fault]]


@dataclass(frozen=True)
class CellParser:
    """The reader of one raw table's cells, with what is known of its decimal mark and its coordinates."""

    raw: RawTable
    options: ReadOptions
    crs: str
    likely_decimal: str | None  # what the table's other columns show

    def parse(self, field: Field, headers: tuple[str, ...]) -> Parsed:
        """Return the field's tidy columns. A field without headers is read as if its cells were empty."""
        index = self.raw.cells.index
        if not headers and field.kind in (*NUMBERS, "year"):
            return [pd.Series(np.nan, index) for _ in field.columns], []
        if field.kind == "point":
            return self._parse_points(headers)
        cells = self.raw.cells[headers[0]] if headers else pd.Series("", index, dtype="str")
        values, faults = self._parse_column(field, cells)
        return [values], faults

    @property
    def _decimals(self) -> tuple[str | None, str | None]:
        """The decimal mark that is certain, and the one that is likely."""
        return self.raw.decimal or self.options.decimal, self.likely_decimal

    def _parse_column(self, field: Field, cells: pd.Series) -> tuple[pd.Series, list[Fault]]:
        match field.kind:
            case "line" | "polygon" | "geometry":
                return self._parse_shapes(cells, field.kind)
            case "number":
                return parse_numbers(cells, *self._decimals)
            case "whole":
                return parse_whole_numbers(cells, *self._decimals)
            case "share":
                return parse_shares(cells, *self._decimals)
            case "date":
                return parse_dates(cells, self.options.date_order)
            case "year":
                return parse_years(cells)
            case "choice":
                return parse_choices(cells, field.choices)
            case "yes_no":
                return parse_yes_no(cells)
        return parse_codes(cells) if field.kind == "code" else parse_text(cells), []

    def _parse_points(self, headers: tuple[str, ...]) -> Parsed:
        columns = [self.raw.cells[header] for header in headers]
        points = places.parse_points(*columns) if len(columns) == 1 else self._parse_pair(*columns)
        xy, is_swapped = place_coordinates(points.xy, self.crs, self.options.crs, points.system or self.raw.crs)
        is_given, is_placed = np.isfinite(points.xy).all(axis=1), np.isfinite(xy).all(axis=1)
        xy[~is_placed] = np.nan
        faults = points.faults + self._tell_placing(is_swapped & ~points.has_any_order, is_given & ~is_placed)
        return [pd.Series(axis, self.raw.cells.index) for axis in xy.T], faults

    def _parse_pair(self, east_cells: pd.Series, north_cells: pd.Series) -> places.Points:
        east, faults = parse_numbers(east_cells, *self._decimals)
        north, north_faults = parse_numbers(north_cells, *self._decimals)
        faults += [replace(fault, part=1) for fault in north_faults]
        is_half = leave_out_faulty(east.isna() != north.isna(), faults)
        faults.append(Fault(is_half, "empty", msg("One of the two coordinates is empty"), msg("Fill it in.")))
        return places.Points(np.column_stack([east, north]), faults, places.find_pair_system(str(east_cells.name)))

    def _parse_shapes(self, cells: pd.Series, kind: str) -> tuple[pd.Series, list[Fault]]:
        shapes, faults = places.parse_shapes(cells, kind)
        shapes, is_swapped, is_lost = places.place_shapes(shapes, self.crs, self.options.crs, self.raw.crs)
        return gpd.GeoSeries(shapes, cells.index, self.crs), faults + self._tell_placing(is_swapped, is_lost)

    def _tell_placing(self, is_swapped: np.ndarray, is_lost: np.ndarray) -> list[Fault]:
        swapped, lost = (pd.Series(which, self.raw.cells.index) for which in (is_swapped, is_lost))
        message = msg("East and north are swapped, as their ranges show. They were swapped back")
        remedy = msg("Mend the coordinates, or name their system with `crs`.")
        return [
            Fault(swapped, "swapped", message, is_warning=True),
            Fault(lost, "coordinates", msg("This cannot be placed in {crs}", crs=self.crs), remedy),
        ]
