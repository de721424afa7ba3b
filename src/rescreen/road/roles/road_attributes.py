"""Any input of the road method for a stretch, which is named by road and kilometres or drawn."""

from dataclasses import replace

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.road.roles.shared.fields import INPUT_FIELDS, SEGMENT, TUNNEL, settle_inputs
from rescreen.road.roles.shared.lines import ROAD
from rescreen.road.survey import NOTES
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy

FIELDS = (
    replace(ROAD, headers=(*ROAD.headers, "line_id")),
    Field("km_from", "number", ("from_km", "km_von", "von km", "km_start", "start_km"), required=False, unit="km"),
    Field("km_to", "number", ("to_km", "km_bis", "bis km", "km_end", "end_km"), required=False, unit="km"),
    Field("geometry", "geometry", required=False),
    *INPUT_FIELDS,
    TUNNEL,
    SEGMENT,
)


def _read(file: SourceFile) -> Tidy:
    raw = file.read_table(FIELDS)
    tidy = settle_inputs(file.tidy(raw, FIELDS))
    if unused := [header for header in raw.headers if header not in (*tidy.headers.values(), *NOTES)]:
        message = msg("These columns are no inputs, and are not used: {names}.", names=list_some(map(repr, unused)))
        remedy = msg("Rename any that is meant as one.")
        tidy = tidy.with_findings(Finding("unused_columns", "warning", message, remedy, file=raw.file))
    return tidy


ROLE = Role(
    "road_attributes", FIELDS, ("road", "km_from", "km_to"), several_files=True, read=_read, settle=settle_inputs
)
