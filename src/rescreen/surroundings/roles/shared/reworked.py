"""Grids that a GIS has reworked: with converted coordinates, or with squares cut along borders."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from rescreen.config.reading import LV95
from rescreen.messages import join, list_some, msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import SourceFile
from rescreen.sources.table.raw import RawTable, fold, write_cells
from rescreen.sources.tidy import Tidy, find_fault

HECTARE_M = 100.0
FEDERAL_TOTAL = re.compile(r"b\d*(btot|vzat)")
SLACK_M = 3  # degrees with five decimals are a metre off, and LV03 two


def read_outlines(raw: RawTable, header: str, file: SourceFile) -> np.ndarray | None:
    if "polygon" not in str(raw.cells[header].iloc[0]).lower():
        return None
    return _read_column(raw, header, file, Field("geometry", "geometry"))["geometry"].to_numpy()


def _read_column(raw: RawTable, header: str, file: SourceFile, field: Field) -> pd.DataFrame:
    plain = file.options.model_copy(update={"columns": {field.name: header}, "where": {}, "values": {}})
    return replace(file, options=plain).tidy(replace(raw, cells=raw.cells[[header]]), [field]).table


def restore_cells(tidy: Tidy, raw: RawTable, file: SourceFile) -> Tidy | None:
    """Put a grid back on its cells after a GIS has converted its coordinates or cut its squares along borders."""
    raw = replace(raw, cells=raw.cells.loc[tidy.table["row"]])
    xy, header = tidy.table[["east", "north"]].to_numpy(), tidy.headers["east"]
    outlines = read_outlines(raw, header, file) if header == tidy.headers["north"] else None
    named = next((one for one in raw.cells if fold(one) == "reli"), "") if file.crs == LV95 else ""
    if named and write_cells(raw.cells[named]).str.fullmatch(r"\d{7,8}(\.0)?").all():
        lv95 = replace(file, options=file.options.model_copy(update={"crs": None}))
        corners, size = (
            _read_column(raw, named, lv95, Field("position", "point"))[["east", "north"]].to_numpy(),
            HECTARE_M,
        )
        is_total = FEDERAL_TOTAL.fullmatch(fold(tidy.headers["persons"]))
        if not (_lie_on_cells(xy - corners, outlines) or (is_total and not raw.cells[named].duplicated().any())):
            return None  # buildings, each with the name of its hectare
    elif outlines is not None and (squares := _find_cut_squares(outlines)):
        corners, size = squares
    else:
        return None
    table = tidy.table.assign(east=corners[:, 0] + size / 2, north=corners[:, 1] + size / 2)
    is_repeated = table.duplicated(["east", "north", "year"], keep=False) & (outlines is not None)
    cells = list_some(write_cells(raw.cells[named])[is_repeated.to_numpy()].unique()) if named else ""
    message = msg("Cells of the grid are cut in pieces, each with a count of its own.")
    message = join([message, cells and msg("Their {header} is {cells}.", header=named, cells=cells)])
    remedy = msg(
        "Keep one row for each cell, with the whole cell's count, or supply the grid as it was before the cut."
    )
    findings = find_fault(tidy, is_repeated, "persons", "split_cells", message, remedy)
    layout = f"{'federal hectare grid' if named else 'grid'}, {size:g} m cells by {'corner' if named else 'centre'}"
    return replace(tidy, table=table.assign(cell_size_m=size), layout=layout).with_findings(*findings)


def _lie_on_cells(offsets: np.ndarray, outlines: np.ndarray | None) -> bool:
    """Tell whether rows are the hectares that they name: as their corners, their centres, or their pieces."""
    if outlines is not None:
        return bool(0.98 < shapely.area(outlines).max() / HECTARE_M**2 < 1.02)
    return any((np.abs(offsets - at) < SLACK_M).all(axis=1).mean() > 0.9 for at in (0, HECTARE_M / 2))


def _find_cut_squares(outlines: np.ndarray) -> tuple[np.ndarray, float] | None:
    """Return the corner of each polygon's cell and the cells' size, if they are a grid's squares and pieces of them."""
    areas, boxes = shapely.area(outlines), shapely.bounds(outlines)
    size = float(np.sqrt(areas.max()).round())
    is_whole = areas > 0.99 * areas.max()
    if size < 10 or is_whole.all() or is_whole.sum() < 2:
        return None
    origin, middles = boxes[areas.argmax(), :2].round(), (boxes[:, :2] + boxes[:, 2:]) / 2
    corners = origin + np.floor((middles - origin) / size) * size
    is_inside = (boxes[:, :2] > corners - size / 100) & (boxes[:, 2:] < corners + size * 1.01)
    return (corners, size) if is_inside.all() else None
