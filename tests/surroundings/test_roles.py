import zipfile

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from rescreen.config.reading import ReadOptions
from rescreen.errors import DataError, UsageError
from rescreen.sources.read import read_coverage, read_source
from tests.support.saving import read_file

CELL = ["east", "north", "persons", "cell_size_m"]
BOTH, BOTH_VALUES = "RELI,X_KOORD,Y_KOORD,E_KOORD,N_KOORD", "67932357,679300,235700,2679300,1235700"
LV95, LV95_VALUES = "RELI,E_KOORD,N_KOORD", "67932357,2679300,1235700"


@pytest.fixture
def read(tmp_path):
    def run(text, role="residents", **options):
        (tmp_path / "a.csv").write_text(text)
        return read_file(role, tmp_path / "a.csv", **options)

    return run


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize(
    ("role", "text", "year"),
    [
        ("residents", f"{BOTH},B11BTOT,B11BMTOT\n{BOTH_VALUES},12,5", 2011),
        ("residents", f"{LV95},B22BTOT\n{LV95_VALUES},12", 2022),
        ("residents", f"ERHJAHR,{LV95},BBTOT\n2023,{LV95_VALUES},12", 2023),
        ("residents", f"{LV95},NOLOC,BBTOT\n{LV95_VALUES},0,12\n{LV95_VALUES},1,40", None),
        ("residents", "RELI,BBTOT\n67932357,12", None),
        ("residents", "X_KOORD,Y_KOORD,B19BTOT\n679300,235700,12", 2019),
        ("residents", "PERS_N,STICHTAG,E,N\n12,20230630,2679350,1235750", 2023),
        ("jobs", f"{BOTH},B1708EMPT,B1708VZAT,B1708VZATS1\n{BOTH_VALUES},20,12,1", 2017),
        ("jobs", f"{LV95},B08EMPT,B08VZAT\n{LV95_VALUES},20,12.0", None),
    ],
)
def test_every_hectare_layout_gives_the_same_cell(read, role, text, year, separator):
    delivery = read(text.replace(",", separator), role)
    assert delivery.table[CELL].to_numpy().tolist() == [[2679350, 1235750, 12, 100]]
    assert (delivery.year, delivery.totals) == (year, {"persons": 12})


@pytest.mark.parametrize(
    "text",
    [
        "GRD_ID,TOT_P_2018,TOT_P_2021\nCRS3035RES1000mN2684000E4334000,9,12",
        "X_LLC,Y_LLC,TOT_P_2021\n4334000,2684000,12",
    ],
)
def test_eurostat_grid(read, text):
    delivery = read(text, workspace_crs="EPSG:3035")
    assert delivery.table[CELL].to_numpy().tolist() == [[4334500, 2684500, 12, 1000]]
    assert delivery.year == 2021
    assert "coarse for a 50 m ring" in delivery.findings[0].message


def test_a_grid_of_ones_own(read):
    text = "x,y,value\n" + "".join(f"{2600000 + 100 * at},1200000,1\n" for at in range(25))
    points = read(text, columns={"persons": "value"})
    assert (points.layout, points.findings[0].check) == ("points", "cell_size")
    grid = read(text, columns={"persons": "value"}, cell_size_m=100, anchor="corner")
    assert (grid.table.loc[0, CELL].tolist(), grid.findings) == ([2600050, 1200050, 1, 100], ())


def test_squares_are_cells(tmp_path):
    square = shapely.box(2600000, 1200000, 2600100, 1200100)
    gpd.GeoDataFrame({"persons": [3]}, geometry=[square], crs=2056).to_file(tmp_path / "a.gpkg")
    assert read_file("residents", tmp_path / "a.gpkg").table.loc[0, CELL].tolist() == [2600050, 1200050, 3, 100]
    coverage = read_coverage(tmp_path / "a.gpkg", "EPSG:2056")
    assert read_file("residents", tmp_path / "a.gpkg", coverage=coverage).coverage.equals(square)
    with pytest.raises(UsageError, match="no polygon"):
        read_file("residents", tmp_path / "a.gpkg", coverage="POINT (1 2)")


def test_people_without_an_address_are_taken_out_by_their_list(tmp_path):
    texts = {
        "STATPOP2020.csv": f"{LV95},B20BTOT\n{LV95_VALUES},52\n67932358,2679300,1235800,7",
        "STATPOP2020_NOLOC.csv": f"GDENR,{LV95},B20BTOT\n1,{LV95_VALUES},40",
    }
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
            (tmp_path / name).write_text(text)
    for names in (["both.zip"], texts):
        delivery = read_source("residents", {n: tmp_path / n for n in names}, ReadOptions(), "EPSG:2056")
        assert delivery.table["persons"].tolist() == [12, 7]
        assert delivery.findings[0].message.startswith("40 people without an address")
    assert read_file("residents", tmp_path / "STATPOP2020_NOLOC.csv").coverage.is_empty


def test_of_several_years_the_latest_counts(read):
    text = "east,north,persons,Jahr\n2600000,1200000,5,2022\n2600000,1200000,7,2023\n"
    assert (read(text).totals, read(text).year) == ({"persons": 7}, 2023)
    assert read(text, year=2022).totals == {"persons": 5}
    with pytest.raises(DataError, match="no rows of 2020, only of 2022, 2023"):
        read(text, year=2020)
    with pytest.raises(DataError, match="row 4, column 'Jahr': The year is empty"):
        read(text + "2600000,1200000,7,\n")


def test_real_grid_of_zurich(real_data):
    delivery = read_file("residents", real_data / "population/zh-2023/BEVOELKERUNG_HA_P.csv")
    assert (len(delivery.table), delivery.year) == (18_510, 2023)
    assert delivery.totals == {"persons": 1_069_435 + 3 * 1_597}
    assert len(delivery.findings[0].rows) == 1_597


@pytest.mark.parametrize(
    ("role", "name", "total", "year"),
    [
        ("residents", "statpop-noloc/STATPOP2011_NOLOC.csv", "B11BTOT", 2011),
        ("residents", "statpop-noloc/STATPOP2020_NOLOC.csv", "B20BTOT", 2020),
        ("residents", "statpop-2018-sample/statpop2018.zip", "B18BTOT", 2018),
        ("jobs", "statent-2022-sample/statent.zip", "B08VZAT", 2022),
    ],
)
def test_real_federal_grids(real_data, role, name, total, year):
    path = source = real_data / "population" / name
    if path.suffix == ".zip":
        archive = zipfile.ZipFile(path)
        source = archive.open(next(member for member in archive.namelist() if member.endswith(".csv")))
    plain, delivery = pd.read_csv(source, sep=None, engine="python"), read_file(role, path)
    assert (delivery.totals["persons"], delivery.year) == (pytest.approx(plain[total].sum()), year)
    assert sorted(delivery.table["east"]) == sorted(plain["E_KOORD"] + 50)


@pytest.mark.parametrize(("role", "name"), [("residents", "einwohner"), ("jobs", "arbeitsplaetze")])
def test_real_grids_of_lenzburg(real_data, role, name):
    path = real_data / f"population/lenzburg-2019/use-{name}.geojson"
    table = read_file(role, path, columns={"persons": "value"}, cell_size_m=100).table
    assert table["persons"].sum() == pytest.approx(gpd.read_file(path)["value"].astype(float).sum())
    assert (table[["east", "north"]] % 100 - 50).abs().max(axis=None) < 0.01
