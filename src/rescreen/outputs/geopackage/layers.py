"""results.gpkg: elements, hot spots and consultation zones, with the styles that QGIS opens them in."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import geopandas as gpd
import jinja2
import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from rescreen.errors import RescreenError
from rescreen.outputs.palette import STYLES
from rescreen.outputs.tables.frames import convert_frame
from rescreen.release.making.draft import Draft
from rescreen.screening.layer import Layer

STYLE = Path(__file__).with_name("style.qml")
OPTIONS = {"VERSION": "1.2"}  # opens in older QGIS without a warning


def write_geopackage(folder: Path, draft: Draft) -> None:
    path = folder / "results.gpkg"
    parts = [part for layer in draft.layers.values() for part in _list_parts(layer)]
    created = draft.manifest.created.strftime("%Y-%m-%dT%H:%M:%S.000Z")
    styles = pd.DataFrame([_describe_style(name, kind) for name, kind, _ in parts])
    styles["update_time"] = created  # QGIS sorts by it, and finds no style without it
    path.unlink(missing_ok=True)
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": created})  # not the clock, so that the bytes repeat
    try:
        for name, _, frame in parts:
            _write_layer(path, name, frame, draft.manifest.recipe.crs)
        pyogrio.write_arrow(convert_frame(styles), path, layer="layer_styles", dataset_options=OPTIONS)
    except (DataSourceError, DataLayerError) as error:
        raise RescreenError(
            "{path} could not be written: {reason}. Is the disk full?", path=path, reason=error
        ) from None


def _list_parts(layer: Layer) -> Iterator[tuple[str, str, gpd.GeoDataFrame]]:
    yield layer.mode, "elements", layer.elements
    yield f"{layer.mode}_hot_spots", "hot_spots", layer.hot_spots
    yield f"{layer.mode}_consultation_zones", "zones", layer.zones


def _write_layer(path: Path, name: str, frame: gpd.GeoDataFrame, crs: str) -> None:
    shapes = frame.geometry.to_numpy()
    kind = _find_geometry_type(frame)
    if kind.startswith("Multi"):  # a layer has one type, so single parts join the others
        is_single = (frame.geom_type == kind.removeprefix("Multi")).to_numpy()
        shapes = shapes.copy()
        shapes[is_single] = [getattr(shapely, kind)([shape]) for shape in shapes[is_single]]
    wkb = pa.array(shapely.to_wkb(shapes, output_dimension=2), pa.binary())
    table = convert_frame(frame).append_column("geom", wkb)
    pyogrio.write_arrow(table, path, name, geometry_name="geom", geometry_type=kind, crs=crs, dataset_options=OPTIONS)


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
