"""A user's own railway elements, ready cut and with their own ids."""

from dataclasses import replace

import shapely

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role
from rescreen.sources.tidy import Tidy

FIELDS = (
    Field("element_id", "code", ("Subelement", "Subelement_ID", "element", "id")),
    Field("place", "text", ("name", "Bezeichnung", "Ort", "lieu"), required=False),
    Field("from_point", "code", ("BP_Von_Abschnitt", "bp_anfang", "BP_Von"), required=False),
    Field("to_point", "code", ("BP_Bis_Abschnitt", "bp_ende", "BP_Bis"), required=False),
    Field("geometry", "line"),
)


def _merge_parts(tidy: Tidy) -> Tidy:
    """A GIS often saves one line in several parts."""
    table = tidy.table.copy()
    shapes = table["geometry"].to_numpy()
    has_parts = (shapely.get_num_geometries(shapes) > 1) & (shapely.length(shapes) > 0)
    table.loc[has_parts, "geometry"] = shapely.line_merge(shapes[has_parts])
    return replace(tidy, table=table)


ROLE = Role("rail_elements", FIELDS, ("element_id",), several_files=True, combine=_merge_parts, unique=("element_id",))
