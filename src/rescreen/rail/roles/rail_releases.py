"""The dates on which 1,000 litres or more of dangerous goods escaped in transport."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

FIELDS = (Field("date", "date", ("Datum", "data")), Field("place", "text", ("Ort", "lieu", "location"), required=False))
KEY = ("date", "place")

ROLE = Role("rail_releases", FIELDS, key=KEY, unique=KEY, if_repeated="warning", may_be_empty=True)
