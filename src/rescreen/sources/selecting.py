"""Fitting somebody else's table to a role: the rows to keep, and the values to read as others."""

from dataclasses import replace

import pandas as pd

from rescreen.config.reading import ReadOptions
from rescreen.errors import suggest
from rescreen.messages import list_some, msg
from rescreen.sources.table.raw import RawTable, fold, refuse, write_cell, write_cells

ANY_OTHER = "*"


def keep_rows(raw: RawTable, options: ReadOptions) -> RawTable:
    """Keep the rows that have one of the values of `where` under each of its headers."""
    cells = raw.cells
    for name, wanted in options.where.items():
        header = next((one for one in (name, *cells) if one in cells and fold(one) == fold(name)), None)
        if header is None:
            message = msg("`where` names '{name}', which is no header of this file.", name=name)
            raise refuse(raw.file, "where", message, suggest(name, raw.headers, list_all=True))
        text = write_cells(cells[header])
        cells = cells[text.str.casefold().isin([write_cell(value).casefold() for value in wanted])]
        if cells.empty and len(text):
            message = msg("`where` leaves no row: '{name}' holds {some}.", name=header, some=list_some(text.unique()))
            raise refuse(raw.file, "where", message, msg("Name one of these values."))
    return replace(raw, cells=cells)


def map_values(raw: RawTable, matches: dict[str, tuple[str, ...]], options: ReadOptions) -> RawTable:
    """Replace the cells that `values` names. `*` stands for any other that is not empty."""
    mapped: dict[str, pd.Series] = {}
    for name in options.values.keys() & matches.keys():
        new = {old.casefold(): write_cell(value) for old, value in options.values[name].items()}
        text = write_cells(raw.cells[matches[name][0]])
        others = text.where(text == "", new[ANY_OTHER]) if ANY_OTHER in new else text
        mapped[matches[name][0]] = text.str.casefold().map(new).fillna(others).astype("str")
    return replace(raw, cells=raw.cells.assign(**mapped)) if mapped else raw
