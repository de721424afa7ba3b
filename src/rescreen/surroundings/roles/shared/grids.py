"""Which grid a table of people lies on, and where its cells' centres are."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from rescreen.config.reading import LV95
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.sources.role import SourceFile
from rescreen.sources.table.raw import RawTable, fold, write_cells
from rescreen.sources.tidy import Tidy
from rescreen.surroundings.roles.shared.reworked import FEDERAL_TOTAL, HECTARE_M, SLACK_M, read_outlines, restore_cells

EUROSTAT_M = 1000.0
COARSE_M = 250  # five times the innermost ring
FEWEST_FOR_GRID = 20  # fewer points may lie on a lattice by chance


@dataclass(frozen=True)
class Grid:
    name: str = "grid"
    size_m: float | np.ndarray | None = None  # unknown, or of all cells, or of each
    anchor: str = "centre"
    findings: tuple[Finding, ...] = ()


def centre_cells(tidy: Tidy, raw: RawTable, file: SourceFile) -> Tidy:
    """Give each row its cell's centre and size. What the user states goes before what is recognised."""
    grid, table = _recognise_grid(tidy, raw, file), tidy.table.copy()
    is_open = grid.name == Grid.name and file.options.cell_size_m in (None, HECTARE_M) and not file.options.as_in_0_2
    if restored := is_open and restore_cells(tidy, raw, file):
        return restored.with_findings(*_warn_of_cells(restored.table, file, is_known=True))
    size = grid.size_m if file.options.cell_size_m is None else file.options.cell_size_m
    if size is not None and "cell_size_m" not in tidy.headers:
        table["cell_size_m"] = size
    anchor = file.options.anchor or grid.anchor
    if anchor == "corner":
        table[["east", "north"]] = table[["east", "north"]].add(table["cell_size_m"] / 2, axis=0).round(3)
    largest = table["cell_size_m"].max()
    findings = _warn_of_cells(table, file, is_known=size is not None or "cell_size_m" in tidy.headers)
    layout = f"{grid.name}, {largest:g} m cells by {anchor}" if largest > 0 else "points"
    return replace(tidy, table=table, layout=layout).with_findings(*grid.findings, *findings)


def _recognise_grid(tidy: Tidy, raw: RawTable, file: SourceFile) -> Grid:
    header = tidy.headers["east"]
    east, persons = fold(header), fold(tidy.headers["persons"])
    if east == "grdid":
        sizes = write_cells(raw.cells[header]).str.replace(r"^.*RES(\d+)m.*$", r"\1", regex=True)
        return Grid("Eurostat grid", sizes.astype(float).to_numpy(), "corner")
    if east == "xllc":
        return Grid("Eurostat grid", EUROSTAT_M, "corner")
    has_total, has_pair = bool(FEDERAL_TOTAL.fullmatch(persons)), east in ("ekoord", "xkoord")
    offsets = tidy.table[["east", "north"]].to_numpy() % HECTARE_M
    is_at_corners = (offsets == 0).mean() > 0.9 or (file.crs != LV95 and has_total and has_pair)
    if east == "reli" or (is_at_corners and (has_total or has_pair)):
        return Grid("federal hectare grid", HECTARE_M, "corner")
    if has_total and (offsets == HECTARE_M / 2).mean() > 0.9:
        return Grid("federal hectare grid", HECTARE_M)
    if persons == "persn" or "DICHTE_PHA" in raw.headers:
        return Grid("Canton of Zurich's hectare grid", HECTARE_M)
    return _measure_outlines(raw, header, file) if header == tidy.headers["north"] else Grid()


def _measure_outlines(raw: RawTable, header: str, file: SourceFile) -> Grid:
    """Take polygons of one size for a grid's cells. Others, such as buildings, count at their centres."""
    if (outlines := read_outlines(raw, header, file)) is None:
        return Grid()
    widths = np.sqrt(shapely.area(outlines))
    if widths.max() < 1.01 * widths.min():
        return Grid(size_m=float(np.median(widths).round()))
    if widths.max() < COARSE_M:
        return Grid(size_m=0.0)
    message = msg("Areas of up to {km2:,.2f} km² count as points at their centres.", km2=widths.max() ** 2 / 1e6)
    remedy = msg("Use a grid or buildings.")
    return Grid(findings=(Finding("coarse_cells", "warning", message, remedy, file=file.name),))


def _warn_of_cells(table: pd.DataFrame, file: SourceFile, is_known: bool) -> list[Finding]:
    if (largest := table["cell_size_m"].max()) >= COARSE_M:
        message = msg(
            "Cells of {size:,.0f} m are coarse for a 50 m ring: people are spread evenly over a cell, "
            "so those who live close to a line may be far more or fewer than counted.",
            size=largest,
        )
        return [Finding("coarse_cells", "warning", message, msg("Use a finer grid or buildings."), file=file.name)]
    if not is_known and len(table) >= FEWEST_FOR_GRID and _lies_on_lattice(table):
        message = msg("The rows are read as points, but they lie on a regular grid.")
        remedy = msg('Set cell_size_m (0 for points), and anchor = "corner" if they are south-west corners.')
        return [Finding("cell_size", "warning", message, remedy, file=file.name)]
    return []


def _lies_on_lattice(table: pd.DataFrame) -> bool:
    xy = table[["east", "north"]].to_numpy()
    offsets = (xy - xy[0] + HECTARE_M / 2) % HECTARE_M - HECTARE_M / 2
    return bool((np.abs(offsets) < SLACK_M).all())
