"""Rivers and lakes, as lines and polygons. Those that are culverted or covered take no run-off."""

from dataclasses import replace

import shapely

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import fold
from rescreen.sources.tidy import Tidy
from rescreen.surroundings.roles.shared.maps import read_layers

NAME_HEADERS = ("Gewässername", "Gewässer", "SEENAME", "GEWAESSERN", "GMDNAME", "nom")
FIELDS = (
    Field("geometry", "geometry", may_be_empty=True, warns_if_empty=True),
    Field("name", headers=NAME_HEADERS, required=False),
    Field("course", "code", ("OFFEN_EING", "OFFEN_UEBE", "VERLAUF", "tunnel"), required=False),
)
# Zurich's words and code, swissTLM3D's, and OpenStreetMap's. Any other value counts as open.
COVERED = r"eingedolt|ueberdeckt|2|unterirdisch.*|200|300|culvert|covered|underground"
LAYERS = (
    "gewaess|water|eau|riv[ei]|stream|lake|fluss|fluess|bach|baech|see|lac"
    "|[kc]ana(?!lisation)|weiher|teich|pond|etang|reservoir"
)


def _read(file: SourceFile) -> Tidy:
    return read_layers(file, FIELDS, LAYERS)


def _mark_open(tidy: Tidy) -> Tidy:
    """Add `is_open`, and `open_km`: the length of open rivers and shores, which is watched between deliveries."""
    is_open = ~tidy.table["course"].fillna("").map(fold).astype("str").str.fullmatch(COVERED)
    km = shapely.length(tidy.table["geometry"].to_numpy()) / 1000
    return replace(tidy, table=tidy.table.assign(is_open=is_open, open_km=km * is_open))


ROLE = Role(
    "waters",
    FIELDS,
    key=("name",),
    totals=("open_km",),
    several_files=True,
    needs_coverage=True,
    read=_read,
    combine=_mark_open,
    settle=_mark_open,
)
