"""Tunnels: lines on the map, or ranges of kilometres on a line."""

from dataclasses import replace

import geopandas as gpd

from rescreen.messages import msg
from rescreen.rail.roles.rail_speeds import FROM_HEADERS, LINE_HEADERS, TO_HEADERS
from rescreen.sources.cells.fields import Field
from rescreen.sources.headers import match_headers
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import fold, refuse
from rescreen.sources.tidy import Tidy

LENGTH_HEADERS = ("Länge", "Tunnellänge", "lange_bahntunnel", "Länge Bahntunnel")
KM_GO = msg("In SBB's list of tunnels, 'km_go' can be either portal or a point inside, so it places no tunnel.")
USE_A_MAP = msg("Use [sources.rail_map] instead, or look up both portals and give them as from_km and to_km.")
FIELDS = (
    Field("name", headers=("tunnel", "Tunnelname", "Bezeichnung"), required=False),
    Field("line", "code", LINE_HEADERS, required=False),
    Field("from_km", "number", FROM_HEADERS, required=False, minimum=-100, maximum=2000, unit="km"),
    Field("to_km", "number", TO_HEADERS, required=False, minimum=-100, maximum=2000, unit="km"),
    Field("length_m", "number", LENGTH_HEADERS, required=False, unit="m"),
    Field("geometry", "line", required=False),
)


def _read(file: SourceFile) -> Tidy:
    """A tunnel in the wrong place hides the people beside an open line, so its start is never guessed."""
    raw = file.read_table((*FIELDS, Field("km_go", required=False)))
    single = [header for header in raw.cells if fold(header) == "kmgo"]
    if single and "from_km" not in match_headers(raw, FIELDS, file.options.columns)[0]:
        raise refuse(raw.file, "tunnel_place", KM_GO, USE_A_MAP)
    tidy = file.tidy(raw, FIELDS[:-1] if single else FIELDS)  # SBB's geometry is a point
    table = tidy.table.drop(columns="length_m")
    table["geometry"] = table.get("geometry", gpd.GeoSeries([None] * len(table)))
    to_km = table["to_km"].fillna(table["from_km"] + tidy.table["length_m"] / 1000)
    return replace(tidy, table=table.assign(to_km=to_km))


def _order_portals(tidy: Tidy) -> Tidy:
    ends = tidy.table[["from_km", "to_km"]]
    lower, upper = ends.min(axis=1, skipna=False), ends.max(axis=1, skipna=False)
    return replace(tidy, table=tidy.table.assign(from_km=lower, to_km=upper))


ROLE = Role(
    "rail_tunnels", FIELDS, key=("name", "line", "from_km"), several_files=True, read=_read, combine=_order_portals
)
