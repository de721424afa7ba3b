"""A height model as GeoTIFF. Its table has one row for each tile; the heights stay in the files."""

import geopandas as gpd
import pandas as pd
import shapely
from pyproj import Transformer

from rescreen.disk import digest_file
from rescreen.messages import msg
from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import refuse
from rescreen.sources.tidy import Tidy
from rescreen.surroundings.heights import open_tile

FIELDS = (Field("geometry", "polygon"), Field("cell_size_m", "number", usual=(None, 30), unit="m"))
METRES = ("", "m", "metre", "meter", "metres", "meters")


def _read(file: SourceFile) -> Tidy:
    with open_tile(file.path, file.name) as tile:
        crs = file.options.crs or (tile.crs and tile.crs.to_string())
        if not crs or tile.transform.is_identity:
            remedy = msg("Export it as GeoTIFF again. If only the system is missing, name it with `crs`.")
            raise refuse(file.name, "coordinates", msg("The file does not say where it lies."), remedy)
        if tile.count != 1 or tile.dtypes[0] == "uint8" or (tile.units[0] or "").lower() not in METRES:
            message = msg("This is a picture, such as a shaded relief, or its heights are not in metres.")
            raise refuse(file.name, "format", message, msg("Supply one band of heights in metres."))
        tile.read(1, window=((tile.height - 1, tile.height), (tile.width - 1, tile.width)))  # fails if it is cut off
        outline = shapely.box(0, 0, tile.width, tile.height).segmentize(max(tile.shape) / 8)
        place = Transformer.from_crs(crs, file.crs, always_xy=True).transform
        outline = shapely.transform(outline, lambda x, y: place(*(tile.transform * (x, y))), interleaved=False)
        if not outline.is_valid:
            message = msg("The file cannot be placed in {crs}.", crs=file.crs)
            raise refuse(file.name, "coordinates", message, msg("Name its true system with `crs`."))
        cell_m = round((outline.area / tile.width / tile.height) ** 0.5, 3)
    row = {"cell_size_m": cell_m, "area_km2": outline.area / 1e6, "crs": crs, "sha256": digest_file(file.path)}
    table = pd.DataFrame({"geometry": gpd.GeoSeries([outline], crs=file.crs), **row, "file": file.name, "row": 1})
    return Tidy(table, layout="GeoTIFF")


ROLE = Role("terrain", FIELDS, key=("cell_size_m",), totals=("area_km2",), several_files=True, read=_read)
