"""Outlines and names that give maps their context, such as communes and lakes. They enter no result."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

FIELDS = (
    Field("geometry", "geometry"),
    Field("name", "text", ("GMDNAME", "Gemeindename", "Bezeichnung", "nom", "nome"), required=False),
    Field("kind", "text", ("ART_TEXT", "Art", "Objektart", "type", "genre"), required=False),
)
ROLE = Role("backdrop", FIELDS, key=("name",), several_files=True)
