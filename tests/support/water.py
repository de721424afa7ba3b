"""A synthetic canton: a road on a tilted plane with a river 50 m below it and a well, and a second road far off."""

import numpy as np
import pandas as pd
import rasterio
import shapely

EAST, NORTH = 2_600_000, 1_200_000
MAPS = {"waters": "waters.csv", "wells": "wells.csv", "terrain": "terrain.tif"}


def draw_line(*points):
    return shapely.LineString([(EAST + east, NORTH + north) for east, north in points]).wkt


def make_canton(folder, attributes=None, maps=tuple(MAPS), covered_to_m=9000):
    """Write its workspace. Road B is one element long."""
    roads = [
        {"line_id": "A", "km_from": 7.0, "geometry": draw_line((0, 0), (4000, 0))},
        {"line_id": "B", "geometry": draw_line((0, 900), (50, 910), (100, 900))},
    ]
    tables = {
        "road_traffic": pd.DataFrame(roads).assign(road_type="main_road", aadt=20_000, heavy_share=0.06),
        "residents": pd.DataFrame({"east": EAST + np.arange(0, 4000, 333), "north": NORTH + 400, "persons": 2}),
        "waters": pd.DataFrame({"name": ["Bach"], "geometry": [draw_line((-500, -50), (4500, -50))]}),
        "wells": pd.DataFrame({"name": ["Au"], "east": EAST + 2450, "north": NORTH + 60, "yield": 3000}),
    } | ({} if attributes is None else {"road_attributes": pd.DataFrame(attributes)})
    folder.mkdir(parents=True, exist_ok=True)
    for role, table in tables.items():
        table.to_csv(folder / f"{role}.csv", index=False)
    _write_plane(folder / MAPS["terrain"])
    files = {role: f"{role}.csv" for role in tables if role not in MAPS} | {role: MAPS[role] for role in maps}
    ends = {"residents": 9000, "waters": covered_to_m, "wells": covered_to_m}
    lines = []
    for role, file in files.items():
        lines += [f'[sources.{role}]\nlocation = "{file}"']
        if role in ends:
            lines += [f'coverage = "{shapely.box(EAST - 2000, NORTH - 2000, EAST + ends[role], NORTH + 2000).wkt}"']
    (folder / "rescreen.toml").write_text("\n".join(lines))
    return folder


def _write_plane(path):
    """It falls by 1 in 10, or 5.7°, to the south."""
    north = np.repeat(np.arange(195, -200, -10)[:, None], 500, axis=1)
    place = {"crs": "EPSG:2056", "transform": rasterio.Affine(10, 0, EAST - 500, 0, -10, NORTH + 200)}
    with rasterio.open(path, "w", "GTiff", 500, 40, 1, dtype="float32", **place) as tile:
        tile.write((400 + north / 10).astype("float32"), 1)
