"""Where a station's crowd stands: on the outlines of its platforms, or else on strips along its tracks."""

import numpy as np
import pandas as pd
import shapely

PIECE_M = 2.0  # outlines are cut into triangles with edges of this length along the rim
CELL_M = 6.0  # strips are cut into squares of this size, and each is probed at four points
PROBES = np.array([-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j]) * CELL_M / 4


def spread_over_outlines(stations: pd.DataFrame, outlines: pd.DataFrame) -> pd.DataFrame:
    """Share each station's people among small triangles of its platforms, by area."""
    outlines = outlines[outlines["station"].isin(stations["code"])]
    shapes = shapely.segmentize(shapely.make_valid(outlines["geometry"].to_numpy()), PIECE_M)
    triangles, owner = shapely.get_parts(shapely.constrained_delaunay_triangles(shapes), return_index=True)
    code, area = outlines["station"].iloc[owner].reset_index(drop=True), pd.Series(shapely.area(triangles))
    persons = code.map(stations.groupby("code")["persons"].sum()) * area / area.groupby(code).transform("sum")
    east, north = shapely.get_coordinates(shapely.centroid(triangles)).T
    return pd.DataFrame({"east": east, "north": north, "persons": persons.astype(float), "cell_size_m": 0.0})


def spread_along_tracks(stations: pd.DataFrame, tracks: pd.DataFrame, reach_m: float) -> pd.DataFrame:
    """Share each station's people evenly over what lies within its `radius_m` and within reach of a track.

    Where no track passes, they take the whole disc.
    """
    lines = tracks["geometry"].to_numpy()
    tree, cells = shapely.STRtree(lines), [np.zeros((0, 3))]
    for east, north, radius_m, persons in stations[["east", "north", "radius_m", "persons"]].to_numpy(float):
        near = tree.query(shapely.Point(east, north), "dwithin", radius_m + reach_m)
        strip = shapely.buffer(shapely.multilinestrings(shapely.get_parts(lines[np.sort(near)])), reach_m)
        steps = np.arange(-(count := np.ceil(radius_m / CELL_M)), count + 1) * CELL_M
        probes = (steps + 1j * steps[:, None]).reshape(-1, 1) + PROBES
        is_in_disc = np.abs(probes) <= radius_m
        is_used = is_in_disc & shapely.contains_xy(strip, east + probes.real, north + probes.imag)
        is_used = is_used if is_used.any() else is_in_disc
        counts = is_used.sum(axis=1)
        centres = (probes * is_used).sum(axis=1)[counts > 0] / counts[counts > 0]
        shares = counts[counts > 0] / counts.sum()
        cells.append(np.column_stack([east + centres.real, north + centres.imag, persons * shares]))
    return pd.DataFrame(np.concatenate(cells), columns=["east", "north", "persons"]).assign(cell_size_m=CELL_M)
