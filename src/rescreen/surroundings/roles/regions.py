"""Communes, cantons or other regions, by which results are summed."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

NAMES = ("region", "Gemeindename", "Gemeinde", "GMDNAME", "GDENAME", "commune", "nom", "KTNAME", "Kanton", "canton")
FIELDS = (Field("name", "code", NAMES), Field("geometry", "polygon"))

ROLE = Role("regions", FIELDS, ("name",), several_files=True)
