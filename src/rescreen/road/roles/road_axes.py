"""Road axes, which take their traffic from counters: FEDRO's national roads, or any lines."""

import json
from dataclasses import replace

import pandas as pd
import shapely

from rescreen.messages import msg
from rescreen.road.roles.shared.lines import LINE_FIELDS, name_lines, settle_lines
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import RawTable, fold
from rescreen.sources.tidy import Tidy, stack_tidies

SIDES = {"+": ("plus",), "-": ("minus",), "=": ("both",)}
FIELDS = (
    *LINE_FIELDS,
    Field("side", "choice", ("Positionscode",), required=False, choices=SIDES),
    Field("km_from", "number", ("km_von", "von km", "km_start"), required=False, unit="km"),
    Field("km_to", "number", ("km_bis", "bis km", "km_end"), required=False, unit="km"),
)
POST_FIELDS = (
    Field("line_id", "code", ("SegmentID",)),
    Field("km", "number", ("Kilometerwert",), may_be_empty=True),
    Field("position", "point", may_be_empty=True),
)
AXIS_LAYERS = ("stammachsen", "zubringerachsen")  # ramps and junctions are no through roads
POST_LAYER = "bezugspunkte"


def _read(file: SourceFile) -> Tidy:
    layers = {_name_layer(raw): raw for raw in file.read_tables((*FIELDS, *POST_FIELDS))}
    if not any(name in layers for name in AXIS_LAYERS):
        tidy = file.read(FIELDS)
        return name_lines(_add_posts(tidy, _list_ends(tidy.table)))
    tidy = stack_tidies([_read_layer(file, layers[name], name) for name in AXIS_LAYERS if name in layers])
    posts = _list_ends(tidy.table)
    if POST_LAYER in layers:
        posts = _locate_posts(tidy.table, file.tidy(layers[POST_LAYER], POST_FIELDS).table.dropna())
    return name_lines(replace(_add_posts(tidy, posts), layout=msg("FEDRO's national road axes")))


def _name_layer(raw: RawTable) -> str:
    """A layer may also be a file of its own in an archive."""
    return fold(raw.sheet.rpartition("/")[2].partition(".")[0])


def _read_layer(file: SourceFile, raw: RawTable, name: str) -> Tidy:
    """Rows count from 1 in each layer, so the layer is named with the file."""
    return file.tidy(raw if name == AXIS_LAYERS[0] else replace(raw, file=f"{raw.file} ({raw.sheet})"), FIELDS)


def _list_ends(axes: pd.DataFrame) -> pd.DataFrame:
    starts = pd.DataFrame({"axis": axes.index, "along_m": 0.0, "km": axes["km_from"]})
    ends = starts.assign(along_m=shapely.length(axes["geometry"].to_numpy()), km=axes["km_to"])
    return pd.concat([starts, ends]).dropna()


def _locate_posts(axes: pd.DataFrame, posts: pd.DataFrame) -> pd.DataFrame:
    posts = posts.merge(axes[["line_id"]].assign(axis=axes.index))
    points = shapely.points(posts[["east", "north"]].to_numpy())
    along_m = shapely.line_locate_point(axes["geometry"].to_numpy()[posts["axis"]], points)
    return posts[["axis", "km"]].assign(along_m=along_m)


def _add_posts(tidy: Tidy, posts: pd.DataFrame) -> Tidy:
    """Keep each axis's kilometre posts with it, as the text [[metres along, km], …]."""
    posts = posts.round(3).sort_values(["axis", "along_m", "km"]).drop_duplicates(["axis", "along_m"])
    values = posts[["along_m", "km"]].to_numpy()
    texts = {axis: json.dumps(values[own].tolist()) for axis, own in posts.groupby("axis").indices.items()}
    km_posts = pd.Series(texts, dtype="str").reindex(tidy.table.index)
    return replace(tidy, table=tidy.table.assign(km_posts=km_posts))


ROLE = Role("road_axes", FIELDS, ("line_id",), read=_read, settle=settle_lines, unique=("line_id",))
