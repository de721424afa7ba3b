import gzip
import json
import shutil
import sqlite3
import struct
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import geopandas as gpd
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import shapely

from rescreen.errors import DataError, UsageError
from rescreen.sources.table.formats import read_tables
from rescreen.sources.table.geometry import read_wkb, read_wkt
from rescreen.sources.table.raw import LIMITS, Search
from tests.support.saving import read_file

CSV = b"east,north,persons\n2600010.5,1200020,4\n2600300,1200400.25,7\n"
FRAME = pd.DataFrame({"east": [2600010.5, 2600300], "north": [1200020, 1200400.25], "persons": [4, 7]})
LAYER = gpd.GeoDataFrame(FRAME[["persons"]], geometry=gpd.points_from_xy(FRAME.east, FRAME.north, 400), crs=2056)
WRITERS = {
    "csv": lambda path: path.write_bytes(CSV),
    "csv.gz": lambda path: path.write_bytes(gzip.compress(CSV)),
    "xlsx": lambda path: FRAME.to_excel(path, index=False),
    "parquet": FRAME.to_parquet,
    "geo.parquet": LAYER.to_parquet,
    "json": lambda path: FRAME.to_json(path, orient="records"),
    "lines.json": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "geojson": LAYER.to_file,
    "gpkg": LAYER.to_file,
    "shp": LAYER.to_file,
    "gdb": lambda path: LAYER.astype({"persons": "int32"}).to_file(path, driver="OpenFileGDB"),
}


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def refusal(path, **options):
    with pytest.raises(DataError) as caught:
        read_file("residents", path, **options)
    assert path.name in str(caught.value)
    return caught.value.findings[0]


def assert_is_the_table(path, **options):
    table = read_file("residents", path, **options).table
    assert table[list(FRAME)].to_numpy().tolist() == FRAME.to_numpy().tolist()


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_format_alone_zipped_in_a_folder_and_without_a_suffix(suffix, tmp_path):
    (tmp_path / "new").mkdir()
    WRITERS[suffix](tmp_path / "new" / f"people.{suffix}")
    folder = (tmp_path / "new").rename(tmp_path / "Zürich! [2024]")
    path = folder / f"people.{suffix}"
    assert_is_the_table(path)
    assert_is_the_table(folder)
    shutil.make_archive(tmp_path / "packed", "zip", folder)
    assert_is_the_table((tmp_path / "packed.zip").rename(tmp_path / "snapshot"))
    if suffix not in ("shp", "gdb"):
        assert_is_the_table(path.rename(tmp_path / "0a1b"))


@pytest.mark.parametrize("suffix", ["xlsx", "parquet", "json", "geojson", "gpkg", "shp", "csv.gz"])
def test_a_cut_off_file_is_refused(suffix, tmp_path):
    path = tmp_path / f"people.{suffix}"
    WRITERS[suffix](path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    assert "cut off" in refusal(path).message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\n<!DOCTYPE html><html><body>Sign in</body></html>", "web page"),
        (b"<?xml version='1.0'?><Error><Code>AccessDenied</Code></Error>", "accessdenied"),
        (b'{"error_code": "ODSQLError", "message": "Unknown field"}', "Unknown field"),
        (b"%PDF-1.7", "PDF"),
        (b"", "empty"),
        (b"east;north;persons\r\n", "no rows"),
        (b'{"type": "FeatureCollection", "features": []}', "no rows"),
        (CSV + b"Streaming interrupted due to the following error: timeout\n", "broke off"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_told_for_what_it_is(content, words, tmp_path):
    (tmp_path / "a.csv").write_bytes(content)
    assert words in refusal(tmp_path / "a.csv").message


def test_a_missing_file_is_a_wrong_call(tmp_path):
    with pytest.raises(UsageError, match="no such file"):
        read_file("residents", tmp_path / "a.csv")


def test_one_page_of_a_reply_is_never_taken_for_the_whole(tmp_path):
    path, records = tmp_path / "reply.json", FRAME.to_dict("records")
    path.write_text(json.dumps({"total_count": 2, "results": records}))
    assert_is_the_table(path)
    path.write_text(json.dumps({"nhits": 2, "records": [{"fields": record} for record in records]}))
    assert_is_the_table(path)
    path.write_text(json.dumps({"total_count": 250, "results": records}))
    assert "after 2 rows" in refusal(path).message
    for flag in ({"exceededTransferLimit": True}, {"properties": {"exceededTransferLimit": True}}):
        path.write_text(json.dumps(json.loads(LAYER.to_json()) | flag))
        assert "breaks off after 2 rows" in refusal(path).message


def test_two_fitting_sheets_need_a_choice(tmp_path):
    path = tmp_path / "years.xlsx"
    with pd.ExcelWriter(path) as book:
        FRAME.assign(persons=1).to_excel(book, sheet_name="Old", index=False)
        FRAME.to_excel(book, sheet_name="New", index=False, startrow=3, startcol=2)
    assert "'Old', 'New'" in refusal(path).message
    assert_is_the_table(path, sheet="new")
    assert read_file("residents", path, sheet="New").table["row"].tolist() == [5, 6]
    assert "Did you mean 'New'" in refusal(path, sheet="News").message


def test_a_similar_sheet_is_not_passed_over_in_silence(tmp_path):
    path = tmp_path / "years.xlsx"
    with pd.ExcelWriter(path) as book:
        FRAME.assign(year=2020).to_excel(book, sheet_name="Old", index=False)
        FRAME.to_excel(book, sheet_name="New", index=False)
        FRAME[["persons"]].to_excel(book, sheet_name="Sums", index=False)
    assert [one.message for one in read_file("residents", path).findings] == [
        "Only 'Old' is read, and not the similar 'New'."
    ]
    assert read_file("residents", path, sheet="Old").findings == ()


def test_layers_can_be_read_together(tmp_path):
    for layer in ("a", "b"):
        LAYER.to_file(tmp_path / "two.gpkg", layer=layer)
    tables = read_tables(tmp_path / "two.gpkg", "two.gpkg", Search(lambda header: True))
    assert [(table.sheet, len(table.cells)) for table in tables] == [("a", 2), ("b", 2)]


def test_a_damaged_member_is_not_passed_over_for_another(tmp_path):
    path = write_zip(tmp_path / "a.zip", {"new.csv": CSV + b'1,2,"3', "old.csv": CSV})
    assert refusal(path).file == "a.zip (new.csv)"


def test_a_shapefile_without_its_table_says_so(tmp_path):
    LAYER.to_file(tmp_path / "a.shp")
    (tmp_path / "a.dbf").unlink()
    assert "lacks its .dbf" in refusal(tmp_path / "a.shp").message


@pytest.mark.parametrize("name", ["../out.csv", "a/../../out.csv", "..\\out.csv", "C:/out.csv", "{}/out.csv"])
def test_an_archive_cannot_write_outside_its_folder(name, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert "outside its folder" in refusal(write_zip(tmp_path / "a.zip", {name.format(tmp_path): CSV})).message
    assert [path.name for path in tmp_path.rglob("*")] == ["a.zip"]


def test_a_link_in_an_archive_is_not_followed(tmp_path):
    (tmp_path / "other.csv").write_bytes(CSV)
    link = zipfile.ZipInfo("link.csv")
    link.external_attr = 0o120777 << 16
    assert refusal(write_zip(tmp_path / "a.zip", {link: str(tmp_path / "other.csv")})).check == "empty"


@pytest.mark.parametrize(
    ("what", "suffix"),
    [("rows", suffix) for suffix in ("csv", "parquet", "json", "gpkg")]
    + [("columns", "csv"), ("bytes of JSON", "json"), ("cells in a sheet", "xlsx")],
)
def test_limits(what, suffix, tmp_path, monkeypatch):
    WRITERS[suffix](tmp_path / f"a.{suffix}")
    monkeypatch.setitem(LIMITS, what, 1)
    assert f"limit of 1 {what}" in refusal(tmp_path / f"a.{suffix}").message


def test_limits_of_archives(tmp_path, monkeypatch):
    data = CSV
    for depth in range(4):
        data = write_zip(tmp_path / "a.zip", {"a.zip" if depth else "a.csv": data}).read_bytes()
    assert "3 archives inside each other" in refusal(tmp_path / "a.zip").message
    monkeypatch.setitem(LIMITS, "bytes when unpacked", 100_000)
    (tmp_path / "b.gz").write_bytes(gzip.compress(CSV * 10_000))
    for path in (tmp_path / "b.gz", write_zip(tmp_path / "b.zip", {"a.csv": CSV * 10_000})):
        assert "bytes when unpacked" in refusal(path).message


def test_a_stray_cell_far_out_in_a_sheet_is_refused_before_it_takes_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "a.xlsx")
    assert "cells in a sheet" in refusal(tmp_path / "a.xlsx").message


POINT = shapely.Point(1, 2).wkb
NESTED = {
    "collections": "GEOMETRYCOLLECTION(" * 40_000 + "POINT(1 2)" + ")" * 40_000,
    "curves": "MULTICURVE(" * 200_000 + "(1 2, 3 4)" + ")" * 200_000,
    "little-endian": struct.pack("<BII", 1, 7, 1) * 200_000 + POINT,
    "big-endian": struct.pack(">BII", 0, 7, 1) * 200_000 + POINT,
    "with heights and siblings": (struct.pack("<BII", 1, 1007, 2) + POINT) * 200_000 + POINT,
    "cut off": shapely.multipoints([(1, 2)] * 1000).wkb[:-40],
}


@pytest.mark.parametrize("way", NESTED)
def test_deeply_nested_or_broken_geometries_are_refused(way, tmp_path):
    pyarrow.parquet.write_table(pa.table({"geometry": [NESTED[way]], "persons": [1]}), tmp_path / "a.parquet")
    assert refusal(tmp_path / "a.parquet").check == "not_a_place"


@pytest.mark.parametrize("form", [{}, {"byte_order": 0}, {"flavor": "iso"}, {"include_srid": True}])
def test_a_long_geometry_of_many_parts_is_read(form):
    rings = [shapely.Point(at, 0).buffer(0.4).difference(shapely.Point(at, 0).buffer(0.1)) for at in range(30)]
    parts = [shapely.MultiPolygon(rings), shapely.Point(1, 2), rings[0].boundary]
    shape = shapely.set_srid(shapely.force_3d(shapely.GeometryCollection(parts)), 2056)
    assert read_wkb([shapely.to_wkb(shape, **form)])[0] == shape
    assert shapely.get_num_coordinates(read_wkt(shape.wkt)) == shapely.get_num_coordinates(shape)


@pytest.fixture
def server():
    """A server on loopback that notes what is asked of it."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.url = [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_no_file_leads_to_another_file_or_address(server, tmp_path):
    (tmp_path / "other.csv").write_bytes(CSV)
    for source in (tmp_path / "other.csv", f"/vsicurl/{server.url}/other.csv"):
        layer = f'<OGRVRTLayer name="other"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
        for name in ("a.vrt", "a.gpkg", "a.shp", "a.geojson"):
            (tmp_path / name).write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
            assert refusal(tmp_path / name).check == "format"
    linked = {"type": "link", "properties": {"href": f"{server.url}/crs", "type": "proj4"}}
    (tmp_path / "b.geojson").write_text(json.dumps(json.loads(LAYER.to_json()) | {"crs": linked}))
    assert_is_the_table(tmp_path / "b.geojson")
    assert server.asked == []


def test_a_geopackage_whose_table_points_to_another_file_is_refused(tmp_path):
    LAYER.to_file(tmp_path / "a.gpkg")
    sql = f"CREATE VIRTUAL TABLE linked USING VirtualOGR('{tmp_path}/other.csv')"
    database = sqlite3.connect(tmp_path / "a.gpkg", isolation_level=None)
    database.execute("PRAGMA writable_schema = ON")
    database.execute("INSERT INTO sqlite_master VALUES ('table', 'linked', 'linked', 0, ?)", [sql])
    database.close()
    assert "points to data elsewhere" in refusal(tmp_path / "a.gpkg").message
