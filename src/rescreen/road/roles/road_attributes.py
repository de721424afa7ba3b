"""Any input of the road method for a stretch, which is named by road and kilometres or drawn."""

from dataclasses import replace

from rescreen.road.roles.shared.fields import INPUT_FIELDS, SEGMENT, TUNNEL, settle_inputs
from rescreen.road.roles.shared.lines import ROAD
from rescreen.road.survey import NOTES
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.stretches import PLACE_FIELDS, read_stretch_table
from rescreen.sources.tidy import Tidy

FIELDS = (replace(ROAD, headers=(*ROAD.headers, "line_id")), *PLACE_FIELDS, *INPUT_FIELDS, TUNNEL, SEGMENT)


def _read(file: SourceFile) -> Tidy:
    return settle_inputs(read_stretch_table(file, FIELDS, (*NOTES, f"{NOTES[0]}_copy")))


ROLE = Role(
    "road_attributes", FIELDS, ("road", "km_from", "km_to"), several_files=True, read=_read, settle=settle_inputs
)
