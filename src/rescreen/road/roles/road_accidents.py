"""Road accidents with their places, for the local accident factor."""

from dataclasses import replace

from rescreen.messages import msg
from rescreen.road.roles.shared.fields import ROAD_TYPES
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy

CLASSES = {
    "motorway": (*ROAD_TYPES["motorway"], "rt430", "0"),
    "expressway": (*ROAD_TYPES["expressway"], "rt431", "1"),
    "main_road": (*ROAD_TYPES["main_road"], "rt432", "2"),
    "other": (
        *("rt433", "3", "Nebenstrasse", "minor road", "rt434", "4", "Autobahnnebenanlage"),
        *("motorway side installation", "rt439", "9", "andere"),
    ),
}
PAIRS = (("AccidentLocation_CHLV95_E", "AccidentLocation_CHLV95_N"),)
FIELDS = (
    Field("accident_id", "code", ("AccidentUID",), required=False),
    Field("year", "year", ("AccidentYear", "Unfalljahr", "Jahr", "date", "Datum"), required=False),
    Field("road_type", "choice", ("RoadType", "Strassenart", "Strassentyp", "RoadType_de"), choices=CLASSES),
    Field("position", "point", may_be_empty=True, pairs=PAIRS, warns_if_empty=True),
)


def _read(file: SourceFile) -> Tidy:
    tidy = file.read(FIELDS)
    return replace(tidy, layout=msg("FEDRO's accident records") if tidy.headers["road_type"] == "RoadType" else "")


ROLE = Role(
    "road_accidents", FIELDS, ("year", "east", "north"), several_files=True, read=_read, unique=("accident_id",)
)
