"""The ways of a map with OpenStreetMap's tags, as `rail_map` and `road_map` read them."""

from collections.abc import Sequence
from dataclasses import replace

from rescreen.messages import msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.headers import make_search
from rescreen.sources.role import SourceFile
from rescreen.sources.table.formats import pick_table
from rescreen.sources.table.osm import PACKED, unpack_ways
from rescreen.sources.table.raw import refuse
from rescreen.sources.tidy import Tidy

LICENCE = "ODbL 1.0"
CREDIT = "© OpenStreetMap contributors"
TUNNEL = Field("tunnel", "code", required=False)  # only 'yes' is one: a gallery or a passage is open line
LINE = Field("geometry", "line", may_be_empty=True)


def read_ways(file: SourceFile, fields: Sequence[Field], kinds: Sequence[str]) -> Tidy:
    """Read the ways whose first field, such as `railway`, has one of these values."""
    tables = file.read_tables([*fields, *(Field(name, required=False) for name in PACKED)])
    tables = [unpack_ways(table, [one.name for one in fields if one is not LINE]) for table in tables]
    tables = [table for table in tables if len(table.cells)] or tables[:1]
    tidy, key = file.tidy(pick_table(tables, make_search(fields, file.options)), fields), fields[0].name
    ways = tidy.table[tidy.table[key].str.lower().isin(kinds) & tidy.table["geometry"].notna()]
    if ways.empty:
        message = msg("No way in it has the tag {tags}.", tags=f"{key}={'|'.join(kinds)}")
        raise refuse(file.name, "no_ways", message, msg("Export these ways with OpenStreetMap's tags."))
    return replace(tidy, table=ways.reset_index(drop=True), layout="OpenStreetMap")
