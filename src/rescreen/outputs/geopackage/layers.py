"""results.gpkg: elements with their changes, hot spots, consultation zones, and the railways' points."""

from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from rescreen.outputs.changes import CHANGES, align_changes, classify_changes
from rescreen.outputs.geopackage.styles import LayerStyle, list_element_styles
from rescreen.outputs.geopackage.writer import start_writer
from rescreen.outputs.tables.frames import convert_frame, drop_geometry, split_rows
from rescreen.release.making.draft import Draft
from rescreen.screening.layer import Layer

Part = tuple[gpd.GeoDataFrame, list[LayerStyle]]  # a layer is named after its first style

POINTS = {"stations": "circle", "rail_switches": "diamond", "rail_detectors": "triangle"}
POINTS_MARGIN_M = 1000


def write_geopackage(folder: Path, draft: Draft) -> None:
    path, created = folder / "results.gpkg", draft.manifest.created.strftime("%Y-%m-%dT%H:%M:%S.000Z")
    parts = chain(*(_list_parts(layer, draft) for layer in draft.layers.values()), _list_points(draft))
    with start_writer(path, created) as add_layer:
        rows = []
        for frame, styles in parts:
            _write_layer(add_layer, styles[0], frame, draft.manifest.recipe.crs)
            rows += [one.describe(styles[0].name, draft.manifest.language) for one in styles]
        # QGIS sorts styles by their time, and finds none without it.
        add_layer([convert_frame(pd.DataFrame(rows).assign(update_time=created))], layer="layer_styles")


def unite_zones(zones: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Join overlapping zones. Each area names its lines, and the largest of their distances."""
    zones = zones.explode(ignore_index=True)
    shapes = zones.geometry.to_numpy()
    areas = shapely.get_parts(shapely.disjoint_subset_union_all(shapes))
    area, piece = shapely.STRtree(shapely.point_on_surface(shapes)).query(areas, "intersects")
    pieces = zones.iloc[piece].sort_values("line_id").groupby(pd.Series(area, zones.index[piece]))
    facts = pieces.agg({"line_id": lambda ids: ", ".join(dict.fromkeys(map(str, ids))), "distance_m": "max"})
    return gpd.GeoDataFrame(facts.reindex(range(len(areas))), geometry=areas, crs=zones.crs)


def _list_parts(layer: Layer, draft: Draft) -> Iterator[Part]:
    mode, elements = layer.mode, _add_changes(layer, draft)
    yield elements, list(list_element_styles(mode, elements, layer.columns))
    yield layer.hot_spots, [LayerStyle(f"{mode}_hot_spots", "hot_spots")]
    yield draft.reuse(unite_zones, layer.zones), [LayerStyle(f"{mode}_consultation_zones", "zones")]


def _add_changes(layer: Layer, draft: Draft) -> gpd.GeoDataFrame:
    elements = layer.elements
    changes, since = (align_changes(elements, one, layer.mode) for one in (draft.comparison, draft.baseline))
    for table in (changes, since):
        if not table.empty:
            table["change_class"] = pd.Categorical.from_codes(classify_changes(elements, table), CHANGES)
    names = {name: f"{name.removesuffix('before')}baseline" for name in ("colour_before", "exceedance_before")}
    return pd.concat(
        [elements, changes, since.rename(columns=lambda name: names.get(name, f"{name}_since_baseline"))], axis=1
    )


def _list_points(draft: Draft) -> Iterator[Part]:
    if "rail" not in draft.layers:
        return
    frame = shapely.box(*draft.layers["rail"].elements.total_bounds).buffer(POINTS_MARGIN_M)
    for role in (role for role in POINTS if role in draft.inputs.deliveries):
        table = draft.inputs.deliveries[role].table
        table = table[shapely.intersects_xy(frame, table["east"], table["north"])]
        points = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table["east"], table["north"]))
        yield points, [LayerStyle(f"rail_{role.removeprefix('rail_')}", POINTS[role])]


def _write_layer(add_layer: Callable[..., None], style: LayerStyle, frame: gpd.GeoDataFrame, crs: str) -> None:
    shapes = frame.geometry.to_numpy()
    examples = frame.geometry.iloc[np.unique(shapely.get_type_id(shapes), return_index=True)[1]]
    usual = {"zones": "Polygon", "lines": "LineString", "hot_spots": "LineString"}.get(style.kind, "Point")
    kind = max(examples.geom_type.dropna(), key=len, default=usual)
    if kind.startswith("Multi"):  # a layer has one type, so single parts join the others
        is_single = (frame.geom_type == kind.removeprefix("Multi")).to_numpy()
        shapes = shapes.copy()
        shapes[is_single] = [getattr(shapely, kind)([shape]) for shape in shapes[is_single]]
    tables = map(_convert_features, split_rows(drop_geometry(frame).assign(geom=shapes)))
    add_layer(tables, layer=style.name, geometry_name="geom", geometry_type=kind, crs=crs)


def _convert_features(frame: pd.DataFrame) -> pa.Table:
    wkb = pa.array(shapely.to_wkb(frame["geom"].to_numpy(), output_dimension=2), pa.binary())
    return convert_frame(frame.drop(columns="geom")).append_column("geom", wkb)
