"""The railways of OpenStreetMap, which say where the tunnels are."""

from functools import partial

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role
from rescreen.surroundings.roles.shared.ways import CREDIT, LICENCE, LINE, TUNNEL, read_ways

FIELDS = (Field("railway", "code", may_be_empty=True), Field("service", "code", required=False), TUNNEL, LINE)
READ = partial(read_ways, fields=FIELDS, kinds=["rail"])

ROLE = Role("rail_map", FIELDS, several_files=True, read=READ, licence=LICENCE, credit=CREDIT)
