"""A user's own railway elements, ready cut and with their own ids, inputs and further columns."""

from dataclasses import replace

import pandas as pd
import shapely

from rescreen.errors import DataError
from rescreen.messages import join, msg
from rescreen.rail.fields import STATED_FIELDS
from rescreen.screening.layer import OWN_PREFIX
from rescreen.sources.cells.fields import Field
from rescreen.sources.headers import make_search, match_headers
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.formats import pick_table, read_tables
from rescreen.sources.table.raw import RawTable, write_cells
from rescreen.sources.tidy import Tidy, tidy_table

FIELDS = (
    Field("element_id", "code", ("Subelement", "Subelement_ID", "element", "id")),
    Field("place", "text", ("name", "Bezeichnung", "Ort", "lieu"), required=False),
    Field("from_point", "code", ("BP_Von_Abschnitt", "bp_anfang", "BP_Von"), required=False),
    Field("to_point", "code", ("BP_Bis_Abschnitt", "bp_ende", "BP_Bis"), required=False),
    Field("geometry", "line"),
)


def _read(file: SourceFile) -> Tidy:
    """Read the elements. Only the columns that a file has are added, so one without any keeps its content key."""
    if file.options.as_in_0_2:
        return file.read(FIELDS)
    search = make_search(FIELDS, file.options, keeps_all=True)
    raw = pick_table(read_tables(file.path, file.name, search), search)
    tidy = file.tidy(raw, FIELDS)
    rest = replace(raw, cells=raw.cells.loc[tidy.table["row"]].drop(columns=list(tidy.headers.values())), findings=())
    for field in STATED_FIELDS:
        if matched := match_headers(rest, [field], {})[0]:
            tidy = _add_input(tidy, replace(rest, cells=rest.cells[list(matched[field.name])]), field, file)
    others = rest.cells.drop(columns=list(tidy.headers.values()), errors="ignore").set_axis(tidy.table.index)
    kept = {f"{OWN_PREFIX}{name}": _keep(cells) for name, cells in others.items() if cells.dtype != "geometry"}
    return replace(tidy, table=tidy.table.assign(**kept))


def _add_input(tidy: Tidy, raw: RawTable, field: Field, file: SourceFile) -> Tidy:
    """Add a column as an input. One that cannot be read only warns, as its name may mean something else here."""
    try:
        found = tidy_table(raw, [field], file.options.model_copy(update={"where": {}}), file.crs, checks_ranges=True)
    except DataError as error:
        unused = msg("Until then the column is kept, but is no input.")
        faults = (replace(one, severity="warning", remedy=join([one.remedy, unused])) for one in error.findings)
        return tidy.with_findings(*faults)
    table = tidy.table.assign(**{field.name: found.table[field.name].replace("", None)})
    return replace(tidy, table=table, headers={**tidy.headers, **found.headers}).with_findings(*found.findings)


def _keep(cells: pd.Series) -> pd.Series:
    return cells if cells.dtype.kind in "if" else write_cells(cells)


def _merge_parts(tidy: Tidy) -> Tidy:
    """Join the parts in which a GIS often saves one line, and make a column text if any file has it as text."""
    mixed = [name for name in tidy.table if name.startswith(OWN_PREFIX) and tidy.table[name].dtype == object]
    table = tidy.table.assign(**{name: write_cells(tidy.table[name]) for name in mixed})
    shapes = table["geometry"].to_numpy()
    has_parts = (shapely.get_num_geometries(shapes) > 1) & (shapely.length(shapes) > 0)
    table.loc[has_parts, "geometry"] = shapely.line_merge(shapes[has_parts])
    return replace(tidy, table=table)


ROLE = Role(
    "rail_elements",
    FIELDS,
    ("element_id",),
    several_files=True,
    read=_read,
    combine=_merge_parts,
    unique=("element_id",),
)
