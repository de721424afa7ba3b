"""Mean daily traffic at each counter: FEDRO's annual bulletin, or a plain table."""

import re
from dataclasses import replace

import pandas as pd

from rescreen.messages import msg
from rescreen.road.roles.road_counters import COUNTER, NAME, unify_numbers
from rescreen.road.roles.shared.fields import AADT
from rescreen.sources.cells.fields import YEAR_HEADERS, Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import RawTable, refuse
from rescreen.sources.tidy import Tidy

MONTHS = tuple(f"aadt_{month:02d}" for month in range(1, 13))
HEAVY_MONTHS = tuple(f"heavy_{name}" for name in MONTHS)
AADT_OF_A_YEAR = r"^(durchschnittlichertagesverkehr|dtv|aadt)(\d{4})?"
FIELDS = (
    COUNTER,
    NAME,
    replace(AADT, headers=(*AADT.headers, AADT_OF_A_YEAR), required=True, may_be_empty=True, usual=(100, 200_000)),
    replace(AADT, name="heavy_aadt", headers=("DTV SGF", "ADT HGV", "Schwere Güterfahrzeuge")),
    *(replace(AADT, name=name, headers=()) for name in (*MONTHS, *HEAVY_MONTHS)),
    Field("year", "year", YEAR_HEADERS, required=False),
)
MEANS = ("DTV", "TJM", "ADT")  # of all days and all vehicles
HEAVY_GOODS = ("DTV SGF", "ADT HGV")
MEASURE, FIGURES = 5, list(range(6, 19))  # the bulletin's columns: twelve months and the year


def _read(file: SourceFile) -> Tidy:
    sheets = [_unify_labels(raw) for raw in file.read_cells() if MEASURE in raw.cells]
    sheets = [raw for raw in sheets if (_find_stations(raw.cells) & raw.cells[MEASURE].isin(MEANS)).any()]
    if sheets:
        tidy = _read_bulletin(file, max(sheets, key=lambda raw: _find_heavy_goods(raw.cells).any()))
    else:
        tidy = file.read(FIELDS)
        tidy = replace(tidy, year=_find_year([tidy.headers["aadt"]]))
    return replace(tidy, table=tidy.table.assign(counter=unify_numbers(tidy.table["counter"])))


def _unify_labels(raw: RawTable) -> RawTable:
    cells = raw.cells.copy()
    cells[MEASURE] = cells[MEASURE].str.upper().str.replace(r"[\s.]+", " ", regex=True).str.strip()
    return replace(raw, cells=cells)


def _find_stations(cells: pd.DataFrame) -> pd.Series:
    return cells[0].str.fullmatch(r"\d+")


def _find_heavy_goods(cells: pd.DataFrame) -> pd.Series:
    """In any language, a block with classes opens with all, heavy, and heavy goods vehicles."""
    labels = cells[MEASURE][cells[MEASURE] != ""]
    is_mean, is_class = labels.isin(MEANS), labels.str.match(f"({'|'.join(MEANS)}) ")
    is_third = is_mean.shift(2, fill_value=False) & is_class.shift(1, fill_value=False) & is_class
    is_last = ~is_class.shift(-1, fill_value=False) & ~is_mean.shift(-1, fill_value=True)
    return (labels.isin(HEAVY_GOODS) | is_third & is_last).reindex(cells.index, fill_value=False)


def _read_bulletin(file: SourceFile, raw: RawTable) -> Tidy:
    """Lay each counter's block of rows out as one row, which keeps the number of the block's first."""
    cells, is_mean = raw.cells, raw.cells[MEASURE].isin(MEANS)
    if FIGURES[-1] not in cells:
        message = msg("The bulletin lacks the columns of twelve months and the year.")
        raise refuse(raw.file, "missing_column", message, msg("Supply the whole annual bulletin."))
    station = cells[0].where(_find_stations(cells)).ffill()
    if (is_lost := _find_stations(cells) & ~station.isin(station[is_mean])).any():
        message = msg("This counter's rows have no mean of all days, labelled DTV or TJM or ADT.")
        raise refuse(raw.file, "bulletin", message, msg("Restore the label."), tuple(cells.index[is_lost]))
    block = cells.index.to_series().where(is_mean).ffill()
    heavy = cells.loc[_find_heavy_goods(cells), FIGURES].groupby(block).first()
    wide = cells.loc[is_mean, [0, 1, *FIGURES]].set_axis(["counter", "name", *MONTHS, "aadt"], axis=1)
    if len(heavy):
        wide = wide.join(heavy.set_axis([*HEAVY_MONTHS, "heavy_aadt"], axis=1).rename(index=int)).fillna("")
    # Saved as text, whole vehicles are grouped by commas or dots; a workbook holds plain numbers.
    grouped = wide.iloc[:, 2:].apply(lambda one: one.str.replace(r"^(\d{1,3})[,.](\d{3})$", r"\1\2", regex=True))
    wide = wide if raw.decimal else wide.assign(**grouped)
    tidy = file.tidy(replace(raw, cells=wide), FIELDS)
    year = _find_year(cells.loc[: wide.index[0] - 1, FIGURES[-1]].tolist())
    return replace(tidy, layout=msg("FEDRO's annual bulletin"), year=year)


def _find_year(texts: list[str]) -> int | None:
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", " ".join(texts))
    return int(years[-1]) if years else None


ROLE = Role("road_counts", FIELDS, ("counter",), ("aadt",), latest_year=True, read=_read, unique=("counter",))
