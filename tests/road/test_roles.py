import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
import shapely

from rescreen.errors import DataError
from rescreen.expectations import validate_delivery
from tests.support.road_network import TABLES, draw_line, place
from tests.support.saving import assert_reads_as_saved, read_file, save_table

pytestmark = pytest.mark.long
CLASSES = ["<5000", "5000-20000", "20000-50000", ">50000"]
CLEAN = {role: pd.DataFrame(rows) for role, rows in TABLES.items() if role != "residents"} | {
    "road_traffic": pd.DataFrame(
        {
            "road": ["H1", "H2"],
            "aadt": [12_000, 900],
            "heavy_share": [0.05, 0.1],
            "geometry": [draw_line((0, 0), (9, 9)), draw_line((9, 9), (99, 9))],
        }
    ),
    "road_accidents": pd.DataFrame([{"road_type": "rt430", "year": 2020, **place(east)} for east in (0, 9)]),
    "road_attributes": pd.DataFrame(
        {"road": "A1", "km_from": [1.5, 3], "km_to": [3, 4.25], "restraint": ["Böschung", "h2"], "slope": [7.5, 30]}
    ),
    "road_damage_classes": pd.DataFrame({"damage_chf": CLASSES, "motorway": 1.5, "expressway": 0.25, "main_road": 2}),
    "road_accident_series": pd.DataFrame({"year": range(2010, 2016), "accidents": 900, "vehicle_km": 25_000_000}),
}
SOME_WAYS = ["decimal_commas", "title_and_total", "reversed_in_a_zip"]


def save_workbook(path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("way", SOME_WAYS)
@pytest.mark.parametrize("role", CLEAN)
def test_as_people_save_it(role, way, tmp_path):
    assert_reads_as_saved(role, CLEAN[role], way, tmp_path)


@pytest.mark.parametrize(
    "labels",
    [
        ["DTV", "DTV SV", "DTV SGF", "DWV", "DWV SV", "DWV SGF"],
        ["TJM", "TJM TL", "TJM TLM", "TJMO", "TJMO TL", "TJMO TLM"],
        ["ADT", "ADT HV", "ADT HGV", "AWT", "AWT HV", "AWT HGV"],
    ],
)
def test_the_bulletin_as_a_workbook(labels, tmp_path):
    def lay_out(labels):
        rows = [["Title"], *[[]] * 5, ["Nr.", "Name", None, "Ct", "Road", None, *range(1, 13), 2024]]
        for number, annual in (("002", 15_106.125), (3, None)):
            for at, label in enumerate(labels):
                start = [number, "BRÜNIG", None, "OW", "A 8"] if at == 0 else [None] * 5
                rows.append([*start, label, *[900 - at] * 12, annual and annual - at])
        return rows

    plain = lay_out([labels[0], labels[3], f"{labels[0]} Tu-Th", f"{labels[0]} Sa", f"{labels[0]} Su"])
    sheets = {labels[0]: plain, f"{labels[0]} classes": lay_out(labels), "Notes": [["002", "No data"]]}

    delivery = read_file("road_counts", save_workbook(tmp_path / "bulletin.xlsx", sheets))
    alone = read_file("road_counts", save_workbook(tmp_path / "plain.xlsx", {labels[0]: plain}))

    names = ["counter", "aadt", "heavy_aadt", "heavy_aadt_12", "row"]
    assert delivery.year == 2024
    assert delivery.table[names].fillna(-1).to_numpy().tolist() == [
        ["2", 15_106.125, 15_104.125, 898, 8],
        ["3", -1, -1, 898, 14],
    ]
    assert alone.table["heavy_aadt_12"].isna().all()


def test_a_counter_of_the_bulletin_is_never_lost_with_its_label(tmp_path):
    def read(label):
        figures = ',"1,200"' * 13
        (tmp_path / "bulletin.csv").write_text(f"002,A,,VD,H 1,{label}{figures}\n003,B,,VD,H 1,ADT{figures}\n")
        return read_file("road_counts", tmp_path / "bulletin.csv")

    assert read("adt.").totals == {"aadt": 2400}
    with pytest.raises(DataError, match=r"row 1: .* no mean"):
        read("")


def test_the_federal_list_of_counters(tmp_path):
    header = ["Nummer\r\nNuméro\r\nNuméro", "Messstelle\r\nPoste de comptage\r\nPosto di conteggio"]
    header += ["Richtung 1\r\nDirection 1\r\nDirezione 1", "Richtung 2\r\nDirection 2\r\nDirezione 2"]
    header += [
        f"Koordinate {a} LV95\r\nCoordonnée {b} LV95\r\nCoordinata {b} LV95"
        for a, b in (("Ost", "est"), ("Nord", "nord"))
    ]
    rows = [
        ["Title"],
        *[[]] * 9,
        header,
        [2, "A", "BERN", "THUN", 2545269, 1158463],
        [3, "B", "BERN", None, None, None],
    ]

    table = read_file("road_counters", save_workbook(tmp_path / "list.xlsx", {"SASVZ_CSACR": rows})).table

    assert table[["counter", "name", "is_one_way", "east", "row"]].fillna(0).to_numpy().tolist() == [
        ["2", "A", False, 2545269, 12],
        ["3", "B", True, 0, 13],
    ]


def test_the_federal_model_in_a_geopackage(tmp_path):
    parts = shapely.from_wkt([draw_line((0, 0), (9, 9)), draw_line((9, 9), (99, 9))])
    frame = gpd.GeoDataFrame(
        {"DTV_FZG": [1000], "DTV_LW": 30, "DTV_LZ": 20}, geometry=[shapely.multilinestrings(parts)], crs=2056
    )
    frame.to_file(tmp_path / "model.gpkg", layer="Personen_Gueterverkehr_Strasse")

    delivery = read_file("road_traffic", tmp_path / "model.gpkg")

    assert delivery.layout == "the federal traffic model"
    assert list(delivery.table.loc[0, ["aadt", "heavy_share", "is_modelled"]]) == [1000, 0.05, True]


def test_numbers_on_a_limit_go_to_the_more_harmful_class(tmp_path):
    frame = pd.DataFrame(
        {"road": ["a", "b"], "water_distance": [10, "201 m"], "slope": [5, "10–20°"], "response_time": [20, 40]}
    )
    table = read_file("road_attributes", save_table(frame, tmp_path)).table

    assert table[list(frame)[1:]].to_numpy().tolist() == [["0-10", "5-10", "20-40"], [">200", "10-20", ">40"]]
    with pytest.raises(DataError, match=r"rows 2, 3, column 'slope'.*format the column as text"):
        read_file("road_attributes", save_table(frame.assign(slope="2024-05-10"), tmp_path))


@pytest.mark.parametrize(
    ("role", "changes", "found"),
    [
        ("road_axes", {"line_id": "same"}, "duplicate blocking"),
        ("road_traffic", {"aadt": [-1, 900]}, "range blocking, unusual warning"),
        ("road_counters", {"east": [None, 2_600_000], "north": [None, 1_200_000]}, "empty warning"),
        ("road_counts", {"heavy_aadt": 30_000}, "heavy_share blocking"),
        ("road_accidents", {"AccidentUID": "same"}, "duplicate blocking"),
        ("road_attributes", {"km_to": [3, None]}, "stretch blocking"),
        ("road_damage_classes", {"damage_chf": [*CLASSES[:3], "all"]}, "missing_class blocking"),
        ("road_accident_series", {"accidents": [900] * 5 + [1200]}, "break warning"),
    ],
)
def test_each_suite_passes_a_clean_file_and_finds_a_fault(role, changes, found, tmp_path):
    def check(frame):
        return {
            f"{one.check} {one.severity}" for one in validate_delivery(read_file(role, save_table(frame, tmp_path)))
        }

    assert check(CLEAN[role]) == set()
    assert check(CLEAN[role].assign(**changes)) == set(found.split(", "))
