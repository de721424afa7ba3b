"""What the two roles that deliver roads share: each line gets a stable key and a name."""

import hashlib
from dataclasses import replace

import pandas as pd
import shapely

from rescreen.messages import msg
from rescreen.road.roles.shared.fields import LANES, ROAD_TYPE, TUNNEL
from rescreen.sources.cells.fields import Field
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
    place = (tidy.table["road"] + " " + tidy.table["place"]).str.strip()
    return settle_lines(replace(tidy, table=tidy.table.assign(place=place)))


def settle_lines(tidy: Tidy) -> Tidy:
    """Give every line a key, and make empty text missing. A line without a road is a road of its own."""
    is_point = ~(shapely.length(tidy.table["geometry"].to_numpy()) > 0)
    message = msg("The line has no length, and is left out.")
    findings = find_fault(tidy, is_point, "geometry", "no_length", message, msg("Draw it again."), "warning")
    table = tidy.table[~is_point].reset_index(drop=True)
    table["line_id"] = _make_keys(table)
    for name in ("place", "road"):
        table[name] = table[name].replace("", None).fillna(table["line_id"])
    table = table.replace({name: {"": None} for name in ("road_type", "tunnel", "km_posts")})
    return replace(tidy, table=table).with_findings(*findings)


def _make_keys(table: pd.DataFrame) -> pd.Series:
    """A line with a GUID is known by its road and the GUID's start, and one without any key by its shape."""
    shapes = shapely.to_wkb(shapely.normalize(table["geometry"].to_numpy()))
    by_shape = pd.Series([hashlib.sha256(shape).hexdigest()[:10] for shape in shapes], dtype="str")
    by_guid = table["line_id"].str.extract(GUID)[0].str.upper()
    ending = by_guid.mask(by_guid.duplicated(keep=False)).fillna(by_shape)
    made_up = (table["road"] + "-" + ending).str.lstrip("-")
    return table["line_id"].mask((table["line_id"] == "") | by_guid.notna(), made_up)
