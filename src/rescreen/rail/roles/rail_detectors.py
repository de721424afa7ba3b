"""Hot-box detectors, as points."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

FIELDS = (
    Field("name", "code", ("detector", "HFO", "Anlage", "Standort", "Bezeichnung", "id"), required=False),
    Field("position", "point"),
)
KEY = ("name", "east", "north")
ROLE = Role("rail_detectors", FIELDS, KEY, several_files=True, unique=KEY, if_repeated="warning")
