"""The dates on which 1,000 litres or more of dangerous goods escaped in transport."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

FIELDS = (Field("date", "date", ("Datum", "data")), Field("place", "text", ("Ort", "lieu", "location"), required=False))

ROLE = Role("rail_releases", FIELDS, key=("date", "place"), unique=("date", "place"), if_repeated="warning")
