"""Operating points, with their place and their kilometre on each line."""

from dataclasses import replace

from rescreen.messages import msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy
from rescreen.sources.twins import rename_twins

SBB_CODES = ("Abbreviation of the operating point", "Station abbreviation", "abkurzung_bpk")
NAMES = ("Name of the operating point", "bezeichnung_bpk", "Stop name", "Name Haltestelle", "Bezeichnung", "nom")
FIELDS = (
    Field("point", "code", (*SBB_CODES, "Betriebspunkt", "Abkürzung", "code", "abréviation")),
    Field("name", "text", NAMES, required=False),
    Field("line", "code", ("Linie", "linienr", "ligne"), required=False),
    Field(
        "km",
        "number",
        ("Kilometry of the operating point", "Kilometer"),
        required=False,
        unit="km",
        usual=(-1000, 5000),
    ),
    Field("position", "point", required=False),
)
TWINS = {"line": "line_name", "linie": "line_name", "stopname": "name"}


def _read(file: SourceFile) -> Tidy:
    tidy = file.tidy(rename_twins(file.read_table(FIELDS), TWINS), FIELDS)
    return replace(tidy, layout=msg("SBB's operating points") if tidy.headers["point"] in SBB_CODES else "")


ROLE = Role("rail_points", FIELDS, ("point", "line"), several_files=True, read=_read)
