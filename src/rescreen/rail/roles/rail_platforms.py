"""Outlines of platforms, each with the code of its station. SBB's list has a point, area and length instead."""

from dataclasses import replace

import geopandas as gpd
import numpy as np

from rescreen.messages import msg
from rescreen.sources.cells.fields import Field, is_spelling
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy, find_fault

STATION = Field("station", "code", ("code", "station code", "Abkürzung", "BPS", "Betriebspunkt", "Bahnhof"))
PLATFORM = Field("platform", "code", ("Perron", "Perronnummer", "Bahnsteig", "p_nr"), required=False)
FIELDS = (STATION, PLATFORM, Field("geometry", "polygon"))
SBB_AREA = "perronflach_brutto_m2"
SBB_FIELDS = (
    STATION,
    PLATFORM,
    Field("area_m2", "number", (SBB_AREA,), may_be_empty=True),
    Field("length_m", "number", ("p_lange", "Perronlänge"), default=0.0, unit="m"),
    Field("position", "point", may_be_empty=True),
)


def _read(file: SourceFile) -> Tidy:
    raw = file.read_table((*FIELDS, *SBB_FIELDS[2:]))
    is_sbb = any(is_spelling(header, SBB_AREA) for header in raw.cells)
    return _draw_discs(file.tidy(raw, SBB_FIELDS)) if is_sbb else file.tidy(raw, FIELDS)


def _draw_discs(tidy: Tidy) -> Tidy:
    """A disc of its area stands for a platform only where rail.platform_strips is off."""
    is_drawn = (tidy.table["area_m2"] > 1) & tidy.table["east"].notna()
    message = msg("The platform has no place or no area, so its station's people stand on the others.")
    findings = find_fault(tidy, ~is_drawn, "area_m2", "empty", message, msg("Fill them in."), "warning")
    table = tidy.table[is_drawn].reset_index(drop=True)
    centres = gpd.GeoSeries.from_xy(table.pop("east"), table.pop("north"))
    table["geometry"] = centres.buffer(np.sqrt(table.pop("area_m2").to_numpy() / np.pi))
    table["length_m"] = table.pop("length_m")  # last, so that it does not bear on the order of the rows
    return replace(tidy, table=table, layout=msg("SBB's platforms")).with_findings(*findings)


ROLE = Role(
    "rail_platforms", FIELDS, key=("station", "platform"), several_files=True, read=_read, later_columns=("length_m",)
)
