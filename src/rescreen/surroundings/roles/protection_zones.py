"""Groundwater protection zones. Without a source of wells, each S1 zone stands for a well."""

from dataclasses import replace

import shapely

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy
from rescreen.surroundings.roles.shared.maps import read_layers

ZONES = ("S1", "S2", "Sh", "S3", "S3Zu", "Sm", "S_kantonaleArt")  # the strictest first
FUTURE = tuple(f"ZukuenftigeZone{zone}" for zone in ("S1", "S2", "S3", "Sh", "Sm"))
TYPES = {
    zone: tuple(f"{word} {zone}{part}" for word in ("", "Zone", "Schutzzone") for part in ("", "a", "b"))
    for zone in ZONES
} | {"other": ("Areal", *FUTURE, "Au", "Ao", "Zu", "Zo", "UB")}  # wider areas, which have no well of their own
FIELDS = (
    Field("geometry", "polygon"),
    Field("type", "choice", ("Typ", "Zone", "Zonentyp", "Schutzzone", "Code"), choices=TYPES),
    Field("name", headers=("Bezeichnung", "nom", "Identifikator", "TID"), required=False),
)
AREAS = {zone: f"{zone.lower()}_ha" for zone in ("S1", "S2", "S3")}


def _read(file: SourceFile) -> Tidy:
    return read_layers(file, FIELDS, "zone")


def _measure(tidy: Tidy) -> Tidy:
    hectares = shapely.area(tidy.table["geometry"].to_numpy()) / 10_000
    areas = {column: hectares * (tidy.table["type"] == zone) for zone, column in AREAS.items()}
    return replace(tidy, table=tidy.table.assign(**areas))


ROLE = Role(
    "protection_zones",
    FIELDS,
    key=("type", "name"),
    totals=tuple(AREAS.values()),
    several_files=True,
    needs_coverage=True,
    read=_read,
    combine=_measure,
    settle=_measure,
)
