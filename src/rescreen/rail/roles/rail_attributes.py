"""Any input of the rail method for a stretch, which is named by line and kilometres or drawn."""

from rescreen.rail.fields import STATED_FIELDS
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.stretches import PLACE_FIELDS, empty_choices, read_stretch_table
from rescreen.sources.tidy import Tidy

LINE = Field("line", "code", ("Linie", "linienr", "Liniennummer", "ligne", "line_id"), required=False)
FIELDS = (LINE, *PLACE_FIELDS, *STATED_FIELDS)


def _settle(tidy: Tidy) -> Tidy:
    return empty_choices(tidy, STATED_FIELDS)


def _read(file: SourceFile) -> Tidy:
    return _settle(read_stretch_table(file, FIELDS))


ROLE = Role("rail_attributes", FIELDS, ("line", "km_from", "km_to"), several_files=True, read=_read, settle=_settle)
