import io
import os
import shutil
import sqlite3
import zipfile
from contextlib import closing

import pytest

from rescreen.config.reading import ReadOptions
from rescreen.errors import UsageError
from rescreen.sources.fetch import paths
from rescreen.sources.read import read_source
from tests.support.stores import GRID


def drop(folder, *names):
    """Write files of different content, each a minute newer than the one before."""
    folder.mkdir(parents=True, exist_ok=True)
    for index, name in enumerate(names):
        (folder / name).write_bytes(GRID + name.encode())
        os.utime(folder / name, (1.7e9 + 60 * index,) * 2)


def test_a_variable_stays_unexpanded_in_the_origin(office, tmp_path, monkeypatch):
    drop(tmp_path / "data", "grid [1].csv")
    monkeypatch.setenv("DATA", str(tmp_path / "data"))
    files, _ = office.configure("${DATA}/grid [1].csv", extra='licence = "CC0"').fetch()
    [snapshot] = office.snapshots
    assert (list(files), snapshot.origin, snapshot.licence) == (["grid [1].csv"], "${DATA}/grid [1].csv", "CC0")
    office.fetch()
    assert office.snapshots == [snapshot]


def test_a_file_url_and_a_windows_path(office):
    drop(office.root / "in", "grid.csv")
    for location in ((office.root / "in" / "grid.csv").as_uri(), "in\\grid.csv"):
        assert list(office.configure(location).fetch()[0]) == ["grid.csv"]


@pytest.mark.parametrize(
    ("location", "message"),
    [
        ("in/gird.csv", r"gird\.csv: there is no such file\. Did you mean 'grid\.csv'"),
        ("in/*.xlsx", "there is no such file"),
        ("empty", "holds no data file"),
        ("ftp://127.0.0.1/grid.csv", "a URL with http or https"),
        ("${RESCREEN_UNSET}/grid.csv", "RESCREEN_UNSET is not set"),
        ([], "write a path or a URL"),
    ],
)
def test_a_wrong_location_is_a_usage_error(office, location, message):
    drop(office.root / "in", "grid.csv")
    drop(office.root / "empty")
    with pytest.raises(UsageError, match=message):
        office.configure(location).fetch()


def test_a_path_that_has_gone_has_no_fall_back(office):
    drop(office.root, "grid.csv")
    office.fetch()
    (office.root / "grid.csv").unlink()
    with pytest.raises(UsageError, match=r"grid\.csv"):
        office.fetch()


@pytest.mark.parametrize(
    ("location", "names", "members"),
    [
        ("in/a.gdb", ["a.gdb/gdb", "a.gdb/t.gdbtable", "a.gdb/t.1.sr.lock"], ["a.gdb/gdb", "a.gdb/t.gdbtable"]),
        ("in/a.shp", ["a.shp", "a.DBF", "a.prj", "a.qix", "b.dbf"], ["a.DBF", "a.prj", "a.shp"]),
        ("in", ["a.shp", "a.dbf", "a.shx"], ["a.dbf", "a.shp", "a.shx"]),
    ],
)
def test_files_that_belong_together_give_the_same_zip_each_time(office, location, names, members):
    drop(office.root / "in" / "a.gdb")
    drop(office.root / "in", *names)
    if location == "in":
        (office.root / "in" / "a.gdb").rmdir()
    first, _ = office.configure(location).fetch()
    shutil.rmtree(office.root / "in")
    drop(office.root / "in" / ("a.gdb" if "gdb" in location else ""))
    drop(office.root / "in", *reversed(names))
    assert office.fetch()[0] == first
    [data] = first.values()
    assert zipfile.ZipFile(io.BytesIO(data)).namelist() == members


@pytest.mark.parametrize("location", ["in", "in/*", "**/?.csv*"])
def test_a_drop_folder_gives_all_files_or_the_newest(office, location):
    drop(office.root / "in", "b.csv", "a.csv", "~$a.xlsx", ".~lock.a.csv#", "README.txt", "c.csv.part")
    (office.root / "in" / "d.csv").touch()
    files, [finding] = office.configure(location, "residents").fetch()
    assert list(files) == ["a.csv", "b.csv"]
    assert "c.csv.part, d.csv" in finding.message
    assert list(office.configure(location, "stations").fetch()[0]) == ["a.csv"]


def test_the_year_in_the_name_counts_before_the_date_of_the_copy(office):
    drop(office.root / "in", "stations_2025_2056.csv", "stations_2024_2056.csv")
    assert list(office.configure("in", "stations").fetch()[0]) == ["stations_2025_2056.csv"]


def test_a_file_that_is_still_growing_is_left_out(office, monkeypatch):
    drop(office.root / "in", "old.csv")
    (growing := office.root / "in" / "new.csv").write_bytes(GRID[:10])
    monkeypatch.setattr(paths, "SETTLE_S", 600)
    monkeypatch.setattr(paths.time, "sleep", lambda _: growing.write_bytes(GRID))
    files, [finding] = office.configure("in", "stations").fetch()
    assert (list(files), finding.check) == (["old.csv"], "unfinished_file")


def test_an_open_geopackage_is_taken_with_its_saved_edits(office):
    with closing(sqlite3.connect(office.root / "pipes.gpkg")) as qgis:
        qgis.executescript("PRAGMA journal_mode = WAL; CREATE TABLE new_pipe (diameter_mm)")
        files, _ = office.configure("pipes.gpkg", "pipelines").fetch()
        assert zipfile.ZipFile(io.BytesIO(files["pipes.gpkg.zip"])).namelist() == ["pipes.gpkg", "pipes.gpkg-wal"]
    files, findings = office.fetch()
    assert (b"new_pipe" in files["pipes.gpkg"], findings) == (True, [])


def test_a_copy_is_not_counted_twice_and_namesakes_are_both_kept(office):
    drop(office.root / "a", "grid.csv")
    shutil.copy(office.root / "a" / "grid.csv", office.root / "a" / "grid2.csv")
    (office.root / "grid.csv").write_bytes(GRID)
    files, [finding] = office.configure(["a", "grid.csv"]).fetch()
    assert (list(files), finding.check) == (["grid.csv", "2-grid.csv"], "duplicate_file")


def test_limits_on_size_and_number(office, refuse, monkeypatch):
    drop(office.root / "in", "a.csv", "b.csv")
    assert "larger than the limit" in refuse("in/a.csv", "max_size_mb = 0.00001")
    monkeypatch.setattr(paths, "MAX_FILES", 1)
    assert "more than 1 files" in refuse("in")


def test_a_real_geodatabase_reads_from_its_snapshot(office, real_data):
    office.configure(str(real_data / "astra-axes" / "ch.astra.nationalstrassenachsen.gdb"), "road_axes").fetch()
    files = office.open().snapshots.locate_all(office.snapshots)
    assert len(read_source("road_axes", files, ReadOptions(), "EPSG:2056").table) > 100
