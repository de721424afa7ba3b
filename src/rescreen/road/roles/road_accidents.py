"""Road accidents with their places, for the local accident factor."""

from dataclasses import replace

from rescreen.messages import msg
from rescreen.road.roles.shared.fields import ROAD_TYPES
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy

CLASSES = {
    "motorway": (*ROAD_TYPES["motorway"], "autostrada", "rt430", "0"),
    "expressway": (*ROAD_TYPES["expressway"], "semiautostrada", "rt431", "1"),
    "main_road": (*ROAD_TYPES["main_road"], "strada principale", "rt432", "2"),
    "other": (
        *("rt433", "3", "Nebenstrasse", "minor road", "route secondaire", "strada secondaria"),
        *("rt434", "4", "Autobahnnebenanlage", "Nebenanlage", "motorway side installation", "installation annexe"),
        *("installation annexe sur autoroute", "installation annexe d'autoroute", "impianto accessorio"),
        *("impianto accessorio dell'autostrada", "rt439", "9", "andere", "autre", "autres", "altro", "altra", "altre"),
    ),
}
TYPE_HEADERS = (
    "RoadType", "Strassenart", "Strassentyp", "RoadType_de", "RoadType_fr", "RoadType_it", "RoadType_en",
    "genre route", "genre de route", "type route", "type de route", "tipo strada", "tipo di strada", "genere di strada",
)  # fmt: skip
PAIRS = (("AccidentLocation_CHLV95_E", "AccidentLocation_CHLV95_N"),)
YEARS = ("AccidentYear", "Unfalljahr", "Jahr", "date", "Datum")
FIELDS = (
    Field("accident_id", "code", ("AccidentUID",), required=False, later_headers=("ID_ACCIDENT",)),
    Field("year", "year", YEARS, required=False, later_headers=("année", "anno", "data")),
    Field("road_type", "choice", TYPE_HEADERS, choices=CLASSES),
    Field("position", "point", may_be_empty=True, pairs=PAIRS, warns_if_empty=True),
)


def _read(file: SourceFile) -> Tidy:
    tidy = file.read(FIELDS)
    return replace(tidy, layout=msg("FEDRO's accident records") if tidy.headers["road_type"] == "RoadType" else "")


ROLE = Role(
    "road_accidents", FIELDS, ("year", "east", "north"), several_files=True, read=_read, unique=("accident_id",)
)
