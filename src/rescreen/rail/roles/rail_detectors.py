"""Hot-box detectors, as points."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

FIELDS = (
    Field("name", "code", ("detector", "HFO", "Anlage", "Standort", "Bezeichnung", "id"), required=False),
    Field("position", "point"),
)
ROLE = Role("rail_detectors", FIELDS, key=("name", "east", "north"), several_files=True)
