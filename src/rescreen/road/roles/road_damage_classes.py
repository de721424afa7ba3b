"""Accidents of dangerous-goods vehicles a year, by damage class and road type, to renew the release rates."""

import re
from dataclasses import replace

from rescreen.road.roles.shared.fields import ROAD_TYPES
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import fold
from rescreen.sources.tidy import Tidy

FIELDS = (
    Field("damage_chf", "text", ("damage", "Sachschaden", "Schadenklasse"), unit="CHF"),
    *(Field(name, "number", own, may_be_empty=True, minimum=0, is_amount=True) for name, own in ROAD_TYPES.items()),
)
OTHER_ROWS = {"all": "all", "alle": "all", "vehiclekm": "vehicle_km", "fahrzeugkm": "vehicle_km"}


def _read(file: SourceFile) -> Tidy:
    tidy = file.read(FIELDS)
    labels = [
        OTHER_ROWS.get(fold(label), re.sub(r"[\s'’,]|CHF", "", label).replace("–", "-"))
        for label in tidy.table["damage_chf"]
    ]
    return replace(tidy, table=tidy.table.assign(damage_chf=labels))


ROLE = Role("road_damage_classes", FIELDS, ("damage_chf",), read=_read, unique=("damage_chf",))
