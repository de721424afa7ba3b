"""What the two roles that deliver roads share: each line gets a stable key and a name."""

import hashlib
from dataclasses import replace

import pandas as pd
import shapely

from rescreen.sources.fields import Field
from rescreen.sources.roles.shared.road_fields import LANES, ROAD_TYPE, TUNNEL
from rescreen.sources.tidy import Tidy, find_fault

ROAD = Field("road", "code", ("Strassennummer", "road_number", "Strasse", "route", "Achse"), required=False)
LINE_FIELDS = (
    Field("line_id", "code", ("axis_id", "link_id", "id", "Nr"), required=False),
    ROAD,
    Field("place", "text", ("name", "Segmentname", "Strassenname", "Bezeichnung"), required=False),
    ROAD_TYPE,
    LANES,
    TUNNEL,
    Field("geometry", "line"),
)
GUID = r"^\{?([0-9A-Fa-f]{8})(?:-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}\}?$"


def name_lines(tidy: Tidy) -> Tidy:
    """A line without a key of its own is known by its shape. A line without a road is a road of its own."""
    table = tidy.table
    is_point = ~(shapely.length(table["geometry"].to_numpy()) > 0)
    message = "The line has no length, and is left out."
    findings = find_fault(tidy, is_point, "geometry", "no_length", message, "Draw it again.", "warning")
    table = table[~is_point].reset_index(drop=True)
    shapes = shapely.to_wkb(shapely.normalize(table["geometry"].to_numpy()))
    by_shape = pd.Series([hashlib.sha256(shape).hexdigest()[:10] for shape in shapes], dtype="str")
    short = table["line_id"].str.extract(GUID)[0].str.upper()
    made_up = (table["road"] + "-" + short.mask(short.duplicated(keep=False), by_shape).fillna(by_shape)).str.lstrip(
        "-"
    )
    line_id = table["line_id"].mask((table["line_id"] == "") | short.notna(), made_up)
    place = (table["road"] + " " + table["place"]).str.strip().replace("", None).fillna(line_id)
    table = table.assign(line_id=line_id, place=place, road=table["road"].replace("", None).fillna(line_id))
    table = table.replace({"road_type": {"": None}, "tunnel": {"": None}})
    return replace(tidy, table=table).with_findings(*findings)
