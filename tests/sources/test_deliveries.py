"""Files as people really saved them, each with its right value."""

import sqlite3
import struct
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from rescreen.config.reading import LV95, ReadOptions
from rescreen.errors import DataError
from rescreen.questions.delivery import check_file
from rescreen.sources.read import read_source
from rescreen.sources.table.raw import LIMITS
from tests.support.saving import read_file

CASES = Path(__file__).parent / "cases"
CORNERS = [(2_650_000 + 100 * at, 1_240_000) for at in range(4)]


@pytest.fixture
def write(tmp_path):
    def save(*lines, name="a.csv"):
        (tmp_path / name).write_text("\n".join([*lines, ""]), "utf-8")
        return tmp_path / name

    return save


def check(role, path):
    return check_file(role, path, ReadOptions(), LV95, None)


def test_subtotals_in_the_column_of_un_numbers():
    assert read_file("rail_goods", CASES / "goods_subtotal_in_un_column.csv").totals == {"tonnes": 24_000}


@pytest.mark.parametrize("value", ["Total", "diverse", "1202/1203", "12030", "Klasse 3"])
def test_a_value_that_is_no_un_number_is_never_summed(write, value):
    report = check("rail_goods", write("von;bis;UN;Tonnen", "AAA;BBB;1203;500", f"AAA;BBB;{value};77"))
    assert [(one.check, one.rows) for one in report.findings if one.severity == "blocking"] == [("un_number", (3,))]


def test_two_years_of_one_delivery_are_not_added_up(write):
    def read(*names, year=False):
        head = "von;bis;UN;Tonnen" + ";Jahr" * year
        files = {name: write(head, "A;B;1203;5" + f";{name[-8:-4]}" * year, name=name) for name in names}
        return read_source("rail_goods", files, ReadOptions(), LV95).totals["tonnes"]

    with pytest.raises(DataError, match="same data for different years"):
        read("goods_2024.csv", "goods_2025.csv")
    assert (read("goods_2024.csv", "goods_2025.csv", year=True), read("sbb_2025.csv", "bls_2025.csv")) == (5, 10)


@pytest.mark.parametrize("packed", [False, True])
def test_the_saved_edits_of_an_open_geopackage(tmp_path, packed):
    path = tmp_path / "homes.gpkg"
    gpd.GeoDataFrame({"persons": [10, 20, 30]}, geometry=shapely.points(CORNERS[:3]), crs=2056).to_file(
        path, SPATIAL_INDEX="NO"
    )
    with closing(sqlite3.connect(path)) as qgis:
        qgis.executescript("PRAGMA journal_mode = WAL; UPDATE homes SET persons = 500 WHERE fid = 3")
        if packed:
            with zipfile.ZipFile(path := tmp_path / "homes.zip", "w") as archive:
                for part in tmp_path.glob("*.gpkg*"):
                    archive.write(part, part.name)
        assert read_file("residents", path).totals == {"persons": 530}


def test_a_grid_in_degrees_lies_where_its_reli_says():
    table = read_file("residents", CASES / "grid_degrees_beside_reli.csv").table
    assert table[["east", "north", "cell_size_m", "persons"]].to_numpy().tolist() == [
        [2_650_050, 1_240_050, 100, 40], [2_650_050, 1_240_150, 100, 3], [2_650_150, 1_240_050, 100, 25],
        [2_650_150, 1_240_150, 100, 112], [2_650_250, 1_240_150, 100, 9],
    ]  # fmt: skip


def test_buildings_with_their_hectares_names_stay_points(write):
    path = write("E;N;RELI;persons", "2650012;1240080;65002400;3", "2650071;1240033;65002400;4")
    assert read_file("residents", path).layout == "points"


@pytest.mark.parametrize("columns", [["RELI", "B21BTOT"], ["RELI", "persons"], ["persons"]])
def test_a_grid_cut_by_communes(tmp_path, columns):
    counts, squares = [10, 20, 30, 40], [shapely.box(x, y, x + 100, y + 100) for x, y in CORNERS]
    cells = pd.DataFrame({"RELI": range(65_002_400, 65_040_000, 10_000), "B21BTOT": counts, "persons": counts})
    communes = shapely.box([2_649_000, 2_650_230], 1_239_000, [2_650_230, 2_652_000], 1_241_000)
    cut = gpd.GeoDataFrame(cells[columns], geometry=squares, crs=2056).overlay(
        gpd.GeoDataFrame(geometry=communes, crs=2056)
    )
    cut.to_file(tmp_path / "cut.gpkg")
    with pytest.raises(DataError, match="cut in pieces.*" + "RELI is 65022400" * ("RELI" in columns)):
        read_file("residents", tmp_path / "cut.gpkg")
    cut.drop_duplicates(columns).to_file(tmp_path / "once.gpkg")
    table = read_file("residents", tmp_path / "once.gpkg").table
    assert table[["east", "cell_size_m", "persons"]].to_numpy().tolist() == [
        [x + 50, 100, count] for (x, _), count in zip(CORNERS, counts, strict=True)
    ]


@pytest.mark.parametrize(("case", "count"), [("german_labels", 3), ("field_names", 2)])
def test_sbbs_operating_points(case, count):
    table = read_file("rail_points", CASES / f"points_sbb_{case}.csv").table
    assert table["name"].tolist() == ["Adorf", "Adorf West (Abzw)", "Bedorf"][:count]


def test_a_release_of_0_2_keeps_the_columns_that_it_read():
    assert set(read_file("rail_points", CASES / "points_sbb_field_names.csv", units=None).table["name"]) == {""}


def test_columns_chooses_either_of_two_equal_headers(write):
    path = write("E;N;persons;persons", "2600000;1200000;1;2")
    with pytest.raises(DataError, match="'persons', 'persons #2' differ"):
        read_file("residents", path)
    chosen = [read_file("residents", path, columns={"persons": one}) for one in ("persons", "persons #2")]
    assert [one.totals["persons"] for one in chosen] == [1, 2]


def test_stations_are_placed_by_their_codes(write):
    from rescreen.rail.attributes.stations import locate_stations

    report = check("stations", path := CASES / "stations_codes_without_place.csv")
    assert (report.ok, report.year, report.totals) == (True, 2023, {"boardings_per_day": 12_750})
    assert [one.check for one in report.findings] == ["year"]
    points = read_file("rail_points", CASES / "points_sbb_german_labels.csv").table
    assert locate_stations(read_file("stations", path).table, points)["east"].tolist() == points["east"][::2].tolist()
    with pytest.raises(DataError, match="neither coordinates nor codes"):
        read_file("stations", write("Bahnhof;DTV", "Adorf;100"))


def test_french_road_types(write):
    table = read_file("road_accidents", CASES / "accidents_french_road_types.csv").table
    assert table["road_type"].value_counts().to_dict() == {"other": 3, "motorway": 1, "expressway": 1, "main_road": 1}
    assert set(table["year"]) == {2021, 2022}


def test_a_column_is_offered_for_its_values_and_not_for_a_like_name(write):
    path = write("ROAD_STATE;CATEGORIE;E;N", "sec;Autoroute;2495100;1115100")
    with pytest.raises(DataError, match=r'columns = \{ road_type = "CATEGORIE" }'):
        read_file("road_accidents", path)
    assert read_file("road_accidents", path, columns={"road_type": "CATEGORIE"}).table["road_type"][0] == "motorway"
    with pytest.raises(DataError, match=r'columns = \{ tonnes = "…" }'):
        read_file("rail_goods", write("von;bis;UN;Bruttotonnen", "A;B;1203;5"))


def save_shapefile(path, **columns):
    line = shapely.LineString(CORNERS)
    with pytest.warns(match="longer than 10|laundered"):
        gpd.GeoDataFrame(columns, geometry=[line], crs=2056).to_file(path)
    return path


def test_headers_that_a_shapefile_cut(tmp_path):
    keys = {"from_point": ["A"], "to_point": ["B"], "UN": [1203]}
    delivery = read_file("rail_goods", save_shapefile(tmp_path / "a.shp", **keys, Nettotonnen=[5], chlorine_tonnes=[2]))
    assert delivery.table[["tonnes", "chlorine_tonnes"]].to_numpy().tolist() == [[5, 2]]
    assert [one.column for one in delivery.findings] == ["Nettotonne", "chlorine_t"]
    path = save_shapefile(tmp_path / "b.shp", **keys, Nettotonnen_2023=[5], Nettotonnen_2024=[7])
    with pytest.raises(DataError, match="'Nettotonne': This header is cut"):
        read_file("rail_goods", path)
    assert read_file("rail_goods", path, columns={"tonnes": "Nettoton_1"}).totals == {"tonnes": 7}


def test_an_empty_list_of_releases_says_that_there_was_none(write):
    from rescreen.rail.rates import renew_rates
    from rescreen.risk.parameters import load_parameters
    from rescreen.screening.mode import Inputs

    report = check("rail_releases", path := write("date;place"))
    assert (report.ok, report.rows, list(report.findings)) == (True, 0, [])
    years = write("year;derailments;collisions;million_train_km", "2019;4;3;230", "2020;3;3;220", name="b.csv")
    deliveries = {"rail_accidents": read_file("rail_accidents", years)}
    assumed = renew_rates(Inputs(deliveries, load_parameters()))
    stated = renew_rates(Inputs(deliveries | {"rail_releases": read_file("rail_releases", path)}, load_parameters()))
    assert stated.values == assumed.values
    assert {one.check for one in assumed.findings} - {one.check for one in stated.findings} == {"trend_releases"}
    assert not check("rail_releases", write("none")).ok


@pytest.mark.parametrize("over", [0, 1])
def test_a_line_at_the_limit(write, monkeypatch, over):
    monkeypatch.setitem(LIMITS, "bytes in one line", 1_500_000)
    path = write("E;N;persons;note", "2600000;1200000;1;".ljust(1_500_000 + over, "x"))
    assert [one.check for one in check("residents", path).findings] == ["limit"] * over


@pytest.mark.parametrize("depth", [30, 3000])
@pytest.mark.parametrize("form", ["wkt", "geojson", "parquet", "gpkg"])
def test_geometries_nested_too_deep(write, tmp_path, form, depth):
    wkb = struct.pack("<BII", 1, 7, 1) * depth + shapely.Point(CORNERS[0]).wkb
    if form == "wkt":
        path = write("persons;wkt", f"1;{'GEOMETRYCOLLECTION (' * depth}POINT (8 47){')' * depth}")
    elif form == "geojson":
        shape = '{"type": "GeometryCollection", "geometries": [' * depth + '{"type": "Point", "coordinates": [8, 47]}'
        path = write(f'[{{"persons": 1, "geometry": {shape}{"]}" * depth}}}]')
    elif form == "parquet":
        pd.DataFrame({"persons": [1], "geometry": [wkb]}).to_parquet(path := tmp_path / "a")
    else:
        layer = gpd.GeoDataFrame({"persons": [1]}, geometry=[shapely.Point(CORNERS[0])], crs=2056)
        layer.to_file(path := tmp_path / "a.gpkg", SPATIAL_INDEX="NO")
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("UPDATE a SET geom = ?", [b"GP\0\1" + struct.pack("<I", 2056) + wkb])
    with pytest.raises(DataError, match=r"limit of 20 geometries inside each other|nested too deeply"):
        read_file("residents", path)
