"""From a raw table's cells to one field's values."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.config.reading import ReadOptions
from rescreen.errors import suggest
from rescreen.sources.cells import places
from rescreen.sources.cells.coordinates import place_coordinates
from rescreen.sources.cells.dates import parse_dates, parse_years
from rescreen.sources.cells.numbers import Fault, find_blanks, parse_numbers, parse_shares
from rescreen.sources.fields import SHAPES, Field
from rescreen.sources.table.raw import RawTable, fold, write_cells

BLANK_TEXTS = ("-", "None", "null", "NULL", "nul", "#N/A", "#NV")  # fewer than for numbers: NA may be a code
YES_NO = {
    "yes": ("y", "true", "t", "1", "x", "ja", "j", "wahr", "oui", "o", "vrai", "si", "vero"),
    "no": ("n", "false", "f", "0", "nein", "falsch", "non", "faux", "falso"),
}

Parsed = tuple[list[pd.Series], list[Fault]]


@dataclass(frozen=True)
class Parser:
    raw: RawTable
    options: ReadOptions
    crs: str
    likely_decimal: str | None  # what the table's other columns show

    def parse(self, field: Field, headers: tuple[str, ...]) -> Parsed:
        """Return the field's tidy columns. A field without headers is read as if its cells were empty."""
        cells = self.raw.cells[headers[0]] if headers else pd.Series(np.nan, self.raw.cells.index)
        if field.kind == "point":
            return self._parse_points(headers) if headers else ([cells, cells], [])
        if field.kind in SHAPES:
            return self._parse_shapes(cells, field.kind)
        if not headers and field.kind not in ("number", "whole", "share", "year"):
            cells = pd.Series("", cells.index, dtype="str")
        values, faults = self._parse_plain(field, cells) if headers or cells.dtype != float else (cells, [])
        return [values], faults

    def _parse_plain(self, field: Field, cells: pd.Series) -> tuple[pd.Series, list[Fault]]:
        stated = self.raw.decimal or self.options.decimal
        match field.kind:
            case "number":
                return parse_numbers(cells, stated, self.likely_decimal)
            case "whole":
                numbers, faults = parse_numbers(cells, stated, self.likely_decimal, is_whole=True)
                is_broken = (numbers % 1 > 0) | (numbers.abs() > 2**53)
                fault = Fault(is_broken, "not_a_number", "This is no whole number: {}.", "Write a whole number.")
                return numbers, [*faults, fault]
            case "share":
                return parse_shares(cells, str(cells.name), stated, self.likely_decimal)
            case "date":
                return parse_dates(cells, self.options.date_order)
            case "year":
                return parse_years(cells)
            case "choice":
                return _parse_choices(cells, field.choices)
            case "yes_no":
                words, faults = _parse_choices(cells, YES_NO)
                return (words == "yes").astype("boolean").mask(words == ""), faults
        return _parse_text(cells, is_code=field.kind == "code"), []

    def _parse_points(self, headers: tuple[str, ...]) -> Parsed:
        index = self.raw.cells.index
        if len(headers) == 1:
            xy, implied, is_open, faults = places.parse_point_cells(self.raw.cells[headers[0]], headers[0])
        else:
            stated = self.raw.decimal or self.options.decimal
            east, north = (parse_numbers(self.raw.cells[one], stated, self.likely_decimal) for one in headers)
            xy, implied = np.column_stack([east[0], north[0]]), places.find_pair_system(headers[0])
            is_open, faults = pd.Series(False, index), [*east[1], *(replace(one, part=1) for one in north[1])]
            is_half = east[0].isna() != north[0].isna()
            for fault in faults:
                is_half &= ~fault.where
            faults.append(Fault(is_half, "empty", "One of the two coordinates is empty.", "Fill it in."))
        is_given = np.isfinite(xy).all(axis=1)
        placed, is_swapped = place_coordinates(xy, self.crs, self.options.crs, implied or self.raw.crs)
        is_placed = np.isfinite(placed).all(axis=1)
        placed[~is_placed] = np.nan
        faults += self._tell_placing(is_swapped & ~is_open.to_numpy(), is_given & ~is_placed)
        return [pd.Series(placed[:, 0], index), pd.Series(placed[:, 1], index)], faults

    def _parse_shapes(self, cells: pd.Series, kind: str) -> Parsed:
        shapes, faults = places.parse_shapes(cells, kind)
        shapes, is_swapped, is_lost = places.place_shapes(shapes, self.crs, self.options.crs, self.raw.crs)
        return [gpd.GeoSeries(shapes, cells.index, self.crs)], faults + self._tell_placing(is_swapped, is_lost)

    def _tell_placing(self, is_swapped: np.ndarray, is_lost: np.ndarray) -> list[Fault]:
        swapped, lost = (pd.Series(which, self.raw.cells.index) for which in (is_swapped, is_lost))
        message = "East and north are swapped, as their ranges show. They were swapped back."
        remedy = "Mend the coordinates, or name their system with `crs`."
        return [
            Fault(swapped, "swapped", message, is_warning=True),
            Fault(lost, "coordinates", f"This cannot be placed in {self.crs}: {{}}.", remedy),
        ]


def _parse_text(cells: pd.Series, is_code: bool = False) -> pd.Series:
    text = write_cells(cells).str.replace(r"^'(\s*[=+\-@])", r"\1", regex=True)  # as our CSV files guard it
    odd = text[text.str.contains("[\u0300-\u036f\u00a0\r]")].unique()
    if len(odd):  # accents as a Mac writes them, and the spaces and line ends of other programs
        plain = {one: unicodedata.normalize("NFC", one).replace("\xa0", " ").replace("\r", "") for one in odd}
        text = text.mask(text.isin(odd), text.map(plain))
    if is_code:
        text = text.str.replace(r"^([0-9]+)[.,]0{1,2}$", r"\1", regex=True)
        text = text.str.replace("^([0-9]{1,3})['’]([0-9]{3})$", r"\1\2", regex=True)
    return text.mask(text.isin(BLANK_TEXTS), "")


def _parse_choices(cells: pd.Series, choices: Mapping[str, tuple[str, ...]]) -> tuple[pd.Series, list[Fault]]:
    def reduce(word: str) -> str:
        return word.casefold() if not fold(word) or fold(word).isdigit() else fold(word)  # "+" and "-1" count

    text = _parse_text(cells, is_code=True).mask(write_cells(cells) == "-", "-")
    known = {reduce(word): value for value, words in choices.items() for word in (*words, value)}
    known |= {reduce(value): value for value in choices}
    values = text.map({word: known.get(reduce(word), "") for word in text.unique()}).astype("str")
    is_unknown = (values == "") & ~find_blanks(text)
    hint = suggest(text[is_unknown].iloc[0], choices) if is_unknown.any() else ""
    remedy = f"Write one of: {', '.join(choices)}.{hint}"
    return values, [Fault(is_unknown, "unknown_value", "This value is not known: {}.", remedy)]
