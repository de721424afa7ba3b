"""Known flows of one dangerous good, each from an operating point to another."""

from rescreen.rail.roles import rail_goods
from rescreen.rail.roles.substances import PACKING_GROUP, UN_HEADERS, spell_un_numbers
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy

FIELDS = (
    *(field for field in rail_goods.FIELDS if field.name in ("from_point", "to_point")),
    Field("via", "text", ("über", "par"), required=False),
    Field("un_number", "code", UN_HEADERS),
    PACKING_GROUP,
    Field("tonnes", "number", ("net tonnes", "Nettotonnen", "Tonnen"), minimum=0, unit="t", is_amount=True),
)


def _read(file: SourceFile) -> Tidy:
    return spell_un_numbers(file.read(FIELDS))


ROLE = Role(
    "rail_flows",
    FIELDS,
    key=("from_point", "to_point", "via", "un_number", "packing_group"),
    totals=("tonnes",),
    read=_read,
)
