"""Switches, as points."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

FIELDS = (
    Field("name", "code", ("switch", "switch id", "Weiche", "Weichennummer", "Bezeichnung", "id"), required=False),
    Field("position", "point"),
    Field("main_track", "yes_no", ("Hauptgleis",), default=True),
)
ROLE = Role(
    "rail_switches",
    FIELDS,
    key=("name", "east", "north"),
    several_files=True,
    unique=("east", "north"),
    if_repeated="warning",
)
