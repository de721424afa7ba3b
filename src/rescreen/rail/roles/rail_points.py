"""Operating points, with their place and their kilometre on each line."""

from dataclasses import replace

from rescreen.messages import msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import fold
from rescreen.sources.tidy import Tidy
from rescreen.sources.twins import rename_twins

SBB_CODES = ("Abbreviation of the operating point", "Station abbreviation", "abkurzung_bpk", "Abkuerzung Bahnhof")
LATER_NAMES = ("bezeichnung_offiziell", "bezeichnung_bps", "Nom de l'arrêt", "Nom de la halte", "Nome della fermata")
NAMES = ("Name of the operating point", "bezeichnung_bpk", "Stop name", "Name Haltestelle", "Bezeichnung", "nom")
FIELDS = (
    Field(
        "point",
        "code",
        (
            *SBB_CODES,
            "Betriebspunkt",
            "Abkürzung",
            "code",
            "abréviation",
            r"^abb?reviation\w+",
            r"^(sigla|abbreviazione)\w*",
        ),
    ),
    Field("name", "text", NAMES, required=False, later_headers=LATER_NAMES),
    Field("line", "code", ("Linie", "linienr", "ligne"), required=False, later_headers=("linea",)),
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
TWINS = {
    **dict.fromkeys(("line", "linie", "ligne", "linea"), "line_name"),
    **dict.fromkeys(map(fold, ("Stop name", "Name Haltestelle", *LATER_NAMES)), "name"),
}


def _read(file: SourceFile) -> Tidy:
    tidy = file.tidy(rename_twins(file.read_table(FIELDS), TWINS), FIELDS)
    return replace(tidy, layout=msg("SBB's operating points") if tidy.headers["point"] in SBB_CODES else "")


ROLE = Role("rail_points", FIELDS, ("point", "line"), several_files=True, read=_read)
