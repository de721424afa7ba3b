"""Passengers who board or alight at each station, on an average day."""

from dataclasses import replace

from rescreen.messages import msg
from rescreen.sources.cells.fields import YEAR_HEADERS, Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import refuse
from rescreen.sources.tidy import Tidy

NAMES = ("station", "Bahnhof", "Haltestelle", "gare", "Bahnhof_Haltestelle", "Bahnhof_Gare_Stazione")
COUNTS = ("boardings", "passengers", "DTV", "TJM", "DTV_TJM_TGM", "Ein- und Aussteigende", "voyageurs")
FIELDS = (
    Field("code", "code", ("Code_Codice", "Abkürzung", "abréviation"), required=False),
    Field("name", "text", NAMES, required=False),
    Field(
        "boardings_per_day",
        "number",
        COUNTS,
        may_be_empty=True,
        minimum=0,
        unit="a day",
        is_amount=True,
        usual=(None, 1_500_000),
        warns_if_empty=True,
    ),
    Field("position", "point", required=False),  # or else that of the operating point with the same code
    Field("year", "year", YEAR_HEADERS, required=False),
)


def _read(file: SourceFile) -> Tidy:
    tidy = file.read(FIELDS)
    if not tidy.headers.keys() & {"code", "east"}:
        remedy = msg("Add the columns east and north, or the operating points' codes in a column 'code'.")
        raise refuse(file.name, "missing_column", msg("The stations have neither coordinates nor codes."), remedy)
    is_sbb = tidy.headers["boardings_per_day"].lower().startswith("dtv")
    return replace(tidy, layout=msg("SBB's passenger counts") if is_sbb else "")


ROLE = Role(
    "stations",
    FIELDS,
    ("code", "name"),
    ("boardings_per_day",),
    latest_year=True,
    read=_read,
    unique=("code", "name", "east", "north"),
    if_repeated="warning",
)
