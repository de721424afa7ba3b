"""The geometry of the road network: its elements, and what lies beside them."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from rescreen.digest import digest_quickly
from rescreen.network.coverage import measure_to_nearest
from rescreen.network.elements import cut_lines
from rescreen.reuse import quick

ROADS_APART_M = 1e8  # a third coordinate that keeps a search on one road


@dataclass(frozen=True)
class Layout:
    """A road network's geometry.

    `elements` has `source` (its line's position in the table), `middle_m`, and `part_m` (its line's earlier parts).
    `pieces` are both carriageways, each piece with the position of the `element` that stands for it.
    """

    elements: gpd.GeoDataFrame
    pieces: gpd.GeoDataFrame

    @cached_property
    def fingerprint(self) -> str:
        return digest_quickly(self.elements, self.pieces)


@quick
def lay_out(lines: pd.DataFrame, element_m: float, crs: str) -> Layout:
    """Cut lines with `line_id`, `road` and `is_opposite`. An opposite carriageway gets no elements."""
    lines = gpd.GeoDataFrame(lines.assign(source=np.arange(len(lines)))).set_crs(crs, allow_override=True)
    cut = cut_lines(_split_parts(lines).sort_values("line_id", kind="stable"), element_m)
    cut["middle_m"] = cut["start_m"] + cut["length_m"] / 2
    is_opposite = cut.pop("is_opposite").to_numpy()
    places = np.column_stack([cut["east"], cut["north"], pd.factorize(cut["road"])[0] * ROADS_APART_M])
    element = np.cumsum(~is_opposite) - 1
    if is_opposite.any():
        element[is_opposite] = KDTree(places[~is_opposite]).query(places[is_opposite])[1]
    pieces = cut[["east", "north", "length_m", "geometry"]].assign(element=element)
    return Layout(cut[~is_opposite].reset_index(drop=True), pieces)


def _split_parts(lines: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    is_multiple = shapely.get_num_geometries(lines.geometry.to_numpy()) > 1
    lines.loc[is_multiple, "geometry"] = lines.geometry[is_multiple].line_merge(directed=True)
    parts = lines.explode(ignore_index=True)
    number = parts.groupby("source").cumcount() + 1
    return parts.assign(
        part_m=parts.length.groupby(parts["source"]).cumsum() - parts.length,
        line_id=parts["line_id"].mask(number > 1, parts["line_id"] + "." + number.astype("str")),
    )


def pair_points(layout: Layout, places: pd.DataFrame, reach_m: float) -> pd.DataFrame:
    """List `point` and `element` wherever a carriageway is within reach, each point's nearest first."""
    pieces, xy = layout.pieces, places[["east", "north"]].to_numpy(float)
    located = np.flatnonzero(np.isfinite(xy).all(axis=1))
    middles, farthest_m = pieces[["east", "north"]].to_numpy(), reach_m + pieces["length_m"].max() / 2
    near = located[np.isfinite(measure_to_nearest(middles, xy[located], farthest_m))]
    points, shapes = shapely.points(xy[near]), pieces.geometry.to_numpy()
    point, piece = shapely.STRtree(shapes).query(points, "dwithin", reach_m)
    pairs = pd.DataFrame({"point": near[point], "element": pieces["element"].to_numpy()[piece]})
    pairs["distance_m"] = shapely.distance(points[point], shapes[piece])
    pairs = pairs[pairs["distance_m"] <= reach_m]
    return pairs.sort_values(["point", "distance_m", "element"], ignore_index=True)
