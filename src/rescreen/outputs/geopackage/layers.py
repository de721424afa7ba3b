"""results.gpkg: elements, hot spots and consultation zones, with the styles that QGIS opens them in."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from subprocess import PIPE, Popen
from tempfile import TemporaryFile
from typing import IO

import geopandas as gpd
import jinja2
import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from rescreen.errors import RescreenError
from rescreen.messages import msg
from rescreen.outputs.palette import STYLES
from rescreen.outputs.tables.frames import convert_frame
from rescreen.release.making.draft import Draft
from rescreen.screening.layer import Layer

STYLE = Path(__file__).with_name("style.qml")
WRITER = Path(__file__).with_name("process.py")
OPTIONS = {"VERSION": "1.2"}  # opens in older QGIS without a warning
BATCH_ROWS = 50_000
END_OF_STREAM = b"\xff\xff\xff\xff\x00\x00\x00\x00"  # as Arrow's format defines it


def write_geopackage(folder: Path, draft: Draft) -> None:
    path = folder / "results.gpkg"
    parts = [part for layer in draft.layers.values() for part in _list_parts(layer)]
    created = draft.manifest.created.strftime("%Y-%m-%dT%H:%M:%S.000Z")
    styles = pd.DataFrame([_describe_style(name, kind) for name, kind, _ in parts])
    styles["update_time"] = created  # QGIS sorts by it, and finds no style without it
    path.unlink(missing_ok=True)
    with _start_writer(path, created) as pipe:
        for name, _, frame in parts:
            _send_shapes(pipe, name, frame, draft.manifest.recipe.crs)
        _send_table(pipe, convert_frame(styles), layer="layer_styles")


@contextmanager
def _start_writer(path: Path, created: str) -> Iterator[IO[bytes]]:
    command = [sys.executable, "-P", "-W", "ignore", str(WRITER), str(path)]
    environment = os.environ | {"OGR_CURRENT_DATE": created}  # not the clock, so that the bytes repeat
    # Its log is a file, as a full pipe would stall it.
    with TemporaryFile() as log, Popen(command, env=environment, stdin=PIPE, stderr=log) as writer:
        assert writer.stdin
        with suppress(BrokenPipeError):  # it has failed, and says why below
            yield writer.stdin
        writer.communicate()
        log.seek(0)
        complaint = log.read().decode(errors="replace").strip().rpartition("\n")[2]
    if writer.returncode:
        reason = complaint or msg("its writer was ended")
        raise RescreenError("{path} could not be written: {reason}. Is the disk full?", path=path, reason=reason)


def _list_parts(layer: Layer) -> Iterator[tuple[str, str, gpd.GeoDataFrame]]:
    yield layer.mode, "elements", layer.elements
    yield f"{layer.mode}_hot_spots", "hot_spots", layer.hot_spots
    yield f"{layer.mode}_consultation_zones", "zones", layer.zones


def _send_shapes(pipe: IO[bytes], name: str, frame: gpd.GeoDataFrame, crs: str) -> None:
    shapes = frame.geometry.to_numpy()
    kind = _find_geometry_type(frame)
    if kind.startswith("Multi"):  # a layer has one type, so single parts join the others
        is_single = (frame.geom_type == kind.removeprefix("Multi")).to_numpy()
        shapes = shapes.copy()
        shapes[is_single] = [getattr(shapely, kind)([shape]) for shape in shapes[is_single]]
    wkb = pa.array(shapely.to_wkb(shapes, output_dimension=2), pa.binary())
    table = convert_frame(frame).append_column("geom", wkb)
    _send_table(pipe, table, layer=name, geometry_name="geom", geometry_type=kind, crs=crs)


def _send_table(pipe: IO[bytes], table: pa.Table, **options: str) -> None:
    """Send a layer to the writer. Each batch goes in one write, as every write waits its turn among the threads."""
    pipe.write(json.dumps({**options, "dataset_options": OPTIONS}).encode() + b"\n")
    pipe.write(table.schema.serialize())
    for batch in table.to_batches(BATCH_ROWS):
        pipe.write(batch.serialize())
    pipe.write(END_OF_STREAM)


def _find_geometry_type(frame: gpd.GeoDataFrame) -> str:
    """Return the widest type. An empty layer holds zones, which have a distance, or else lines."""
    examples = frame.geometry.iloc[np.unique(shapely.get_type_id(frame.geometry.to_numpy()), return_index=True)[1]]
    return max(examples.geom_type.dropna(), key=len, default="Polygon" if "distance_m" in frame else "LineString")


@cache
def _render_style(kind: str) -> str:
    return jinja2.Template(STYLE.read_text(encoding="utf-8"), autoescape=True).render(kind=kind, styles=STYLES)


def _describe_style(name: str, kind: str) -> dict[str, object]:
    return {
        "f_table_catalog": "",
        "f_table_schema": "",
        "f_table_name": name,
        "f_geometry_column": "geom",
        "styleName": name,
        "styleQML": _render_style(kind),
        "styleSLD": "",
        "useAsDefault": True,
        "description": "Written by rescreen",
        "owner": "",
        "ui": "",
    }
