"""The through roads of OpenStreetMap, which say where the tunnels are and how many lanes there are."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.road.roles.shared.fields import LANES
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy
from rescreen.surroundings.roles.shared.ways import CREDIT, LICENCE, LINE, TUNNEL, read_ways

ROAD_TYPES = {"motorway": "motorway", "trunk": "expressway", "primary": "main_road", "secondary": "main_road"}
# Anyone can write anything in a tag, so counts are read as text, and one that is no count is left out.
COUNTS = ("lanes", "lanes:forward", "lanes:backward")
FIELDS = (
    Field("highway", "code", may_be_empty=True),
    TUNNEL,
    *(Field(name, "code", required=False) for name in (*COUNTS, "oneway")),
    LINE,
)


def _read(file: SourceFile) -> Tidy:
    """A way's `lanes` are those of both its directions, but the method's are those of one."""
    tidy = read_ways(file, FIELDS, list(ROAD_TYPES))
    ways = tidy.table
    total, forward, backward = (pd.to_numeric(ways[name], errors="coerce").astype(float) for name in COUNTS)
    is_one_way = ways["oneway"].isin(["yes", "-1"]) | ((ways["highway"] == "motorway") & (ways["oneway"] != "no"))
    stated = np.fmax(forward.fillna(total - backward), backward.fillna(total - forward))
    lanes = total.where(is_one_way, pd.Series(stated).fillna(np.ceil(total / 2)))
    lanes = lanes.where(lanes.between(*LANES.limits) & (lanes % 1 == 0))
    return replace(tidy, table=ways.drop(columns=[*COUNTS, "oneway"]).assign(lanes=lanes))


ROLE = Role("road_map", FIELDS, several_files=True, read=_read, licence=LICENCE, credit=CREDIT)
