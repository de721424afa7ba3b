"""Typed formats: Parquet, and through GDAL, GeoPackages, shapefiles and geodatabases.

GDAL knows formats that point to other files and addresses. So it only sees files whose first bytes are
those of one of these three, copied under a name of ours.
"""

import json
import shutil
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pyogrio
import shapely

from rescreen.messages import msg
from rescreen.sources.table.encoding import read_chunks
from rescreen.sources.table.geometry import check_wkb, read_wkb
from rescreen.sources.table.layout import name_columns
from rescreen.sources.table.raw import AGAIN, RawTable, Search, check_limit, refuse

BIG_ROWS = 10_000
ENVELOPE_BYTES = (0, 32, 48, 48, 64)  # between a GeoPackage's header of a geometry and its WKB
LINKED_TABLES = (
    "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage = 0 "
    "AND sql NOT LIKE 'CREATE VIRTUAL TABLE %' || name || '% USING rtree(id,%minx,%maxx,%miny,%maxy)'"
)


def read_parquet(path: Path, file: str, search: Search) -> RawTable:
    with pyarrow.parquet.ParquetFile(pa.OSFile(str(path))) as parquet:
        about, names = parquet.metadata, parquet.schema_arrow.names
        check_limit(file, "rows", about.num_rows)
        check_limit(file, "columns", len(names))
        sizes = [about.row_group(group).total_byte_size for group in range(about.num_row_groups)]
        check_limit(file, "bytes when unpacked", sum(sizes))
        geo = json.loads((about.metadata or {}).get(b"geo", "{}"))
        main = geo.get("primary_column")
        kept = [names[at] for at in search.select(names, about.num_rows > BIG_ROWS)]
        table = parquet.read(list(dict.fromkeys([*kept, *([main] if main in names else [])])))
    cells = table.to_pandas(ignore_metadata=True)
    if main in cells:
        cells[main] = gpd.array.from_shapely(read_wkb(table[main].to_numpy()))
    crs = geo.get("columns", {}).get(main, {}).get("crs")
    crs = crs if crs is None or isinstance(crs, str) else json.dumps(crs)
    return RawTable(file, _number_rows(cells), crs=crs, unread=tuple(n for n in names if n not in cells))


def list_logs(path: Path) -> list[Path]:
    """List the files beside a GeoPackage that hold its saved edits for as long as a GIS has it open."""
    logs = (path.with_name(f"{path.name}{ending}") for ending in ("-wal", "-journal"))
    return [log for log in logs if log.is_file() and log.stat().st_size]


def read_geopackage(path: Path, file: str, search: Search, scratch: Path) -> list[RawTable]:
    copy = Path(shutil.copyfile(path, scratch / "layers.gpkg"))
    for log in [] if search.as_in_0_2 else list_logs(path):
        shutil.copyfile(log, f"{copy}{log.name.removeprefix(path.name)}")
        with closing(sqlite3.connect(copy)) as database:
            database.execute("PRAGMA journal_mode = DELETE")  # takes in saved edits, and undoes half-written ones
    with warnings.catch_warnings(action="ignore"):
        linked = pyogrio.read_dataframe(copy, sql=LINKED_TABLES, read_geometry=False)
    if len(linked):
        message = msg("The table '{x}' only points to data elsewhere, which is not followed.", x=linked["name"][0])
        raise refuse(file, "format", message, msg("Export the layer to a GeoPackage of its own."))
    tables = _read_layers(copy, file, search)
    for table in [] if search.as_in_0_2 else tables:
        if (
            "geometry" in table.cells
            and np.isin(shapely.get_type_id(table.cells["geometry"].to_numpy()), (-1, 7)).any()
        ):
            _check_geometries(copy, table.sheet)
    return tables


def _check_geometries(path: Path, layer: str) -> None:
    """Raise for a geometry that is damaged or nested too deep, which GDAL gives as a missing one."""
    with closing(sqlite3.connect(path)) as database:
        for (column,) in database.execute(
            "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?", [layer]
        ):
            query = 'SELECT "{}" FROM "{}"'.format(*(name.replace('"', '""') for name in (column, layer)))
            for (blob,) in filter(any, database.execute(query)):
                check_wkb(blob[8 + ENVELOPE_BYTES[blob[3] >> 1 & 7] :])


def read_shapefile(path: Path, file: str, search: Search, scratch: Path) -> list[RawTable]:
    parts = {part.suffix.lower(): part for part in path.parent.iterdir() if part.stem == path.stem}
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        message = msg("The shapefile lacks its {suffixes} file.", suffixes=", ".join(missing))
        raise refuse(file, "format", message, msg("Supply all its files side by side, or in one zip."))
    for suffix, part in (parts | {".shp": path}).items():
        if suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
            shutil.copyfile(part, scratch / f"layer{suffix}")
    if 2 * int.from_bytes(next(read_chunks(path))[24:28]) > path.stat().st_size:
        raise refuse(file, "cut_off", msg("The shapefile is cut off."), AGAIN)
    return _read_layers(scratch / "layer.shp", file, search, is_named=False)


def read_geodatabase(folder: Path, file: str, search: Search, scratch: Path) -> list[RawTable]:
    (scratch / "layers.gdb").mkdir()
    for part in folder.glob("a*.gdbtabl[ex]"):
        shutil.copyfile(part, scratch / "layers.gdb" / part.name)
    return _read_layers(scratch / "layers.gdb", file, search)


def _read_layers(path: Path, file: str, search: Search, is_named: bool = True) -> list[RawTable]:
    tables = []
    with warnings.catch_warnings(action="ignore"):  # of measures along lines, which are not needed
        for layer, _ in pyogrio.list_layers(path):
            about = pyogrio.read_info(path, layer=layer, force_feature_count=True)
            names = list(about["fields"])
            check_limit(file, "rows", about["features"])
            kept = [names[at] for at in search.select(names, about["features"] > BIG_ROWS)]
            encoding = None if is_named else search.encoding
            frame = pyogrio.read_dataframe(path, layer=layer, columns=kept, force_2d=True, encoding=encoding)
            cells = _number_rows(pd.DataFrame(frame))
            unread = tuple(name for name in names if name not in kept)
            tables.append(RawTable(file, cells, layer if is_named else "", about["crs"], unread=unread))
    return tables


def _number_rows(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.set_axis(name_columns(list(cells)), axis=1).set_axis(pd.RangeIndex(1, len(cells) + 1))
