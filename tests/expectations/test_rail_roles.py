import pandas as pd
import pytest
import shapely

from rescreen.config.reading import ReadOptions
from rescreen.expectations import validate_delivery
from rescreen.sources.read import read_source
from tests.support.rail import draw_line, locate, make_goods, make_places, read_table
from tests.support.saving import WAYS, assert_reads_as_saved, read_file

pytestmark = pytest.mark.long
PLATFORM = shapely.box(*locate(0, 0), *locate(0.3, 0.008)).wkt
TABLE_A = {"UN-Nummer": [81, 1017, 1547], "Klasse": [1, 2, 6.1], "Klassifizierungscode": ["1.1D", "2TOC", "T1"]}
CLEAN = {
    "rail_goods": make_goods(usual=12_345.5).assign(un_number=[1203, 81] * 5, line=700),
    "substances": TABLE_A,
    "rail_speeds": {"Linie": 700, "Richtung": [1, 1, 2], "km bis": [12.5, 16.25, 16.25], "Geschwindigkeit": 80},
    "rail_switches": make_places((0, 0), (1, 0), Weiche=["W1", "W2"], Hauptgleis=["ja", "nein"]),
    "rail_detectors": make_places((0, 0), (1, 0), HFO=["Süd", "Nord"]),
    "rail_tunnels": {"Tunnel": ["Höhe", "Berg"], "Linie": 700, "km von": [1.25, 3.5], "km bis": [2.5, 4.75]},
    "rail_platforms": {"station": ["A", "B"], "geometry": PLATFORM},
}
SPEEDS = {"line": 700, "speed_kmh": 80}
FAULTS = [
    ("rail_goods", make_goods(JA=-500), "blocking", "row 4, column 'tonnes': The tonnes are negative: -500 t"),
    ("rail_goods", make_goods(["AB", "BC", "AB"]), "blocking", "rows 2, 4, column 'un_number': One supplier"),
    ("rail_goods", make_goods(["AB", "BA"]), "warning", "both directions, which are added up: 800,000 t"),
    ("rail_goods", make_goods(["AB"], ""), "blocking", "neither a UN number nor weighted tonnes: 400,000 t"),
    ("rail_goods", make_goods(AB=4e8), "warning", "row 5, column 'tonnes'"),
    ("substances", {"UN": [1203], "class": "III", "code": "F1"}, "blocking", "row 2, column 'class'"),
    (
        "rail_speeds",
        SPEEDS | {"from_km": [0, 5.4], "to_km": [5, 9]},
        "warning",
        "row 3: There is a gap before these rows: 0.400 km",
    ),
    (
        "rail_speeds",
        SPEEDS | {"from_km": [0, 3], "to_km": [9, 5]},
        "warning",
        "row 3: These rows overlap an earlier one: 2.000 km",
    ),
    ("rail_speeds", SPEEDS | {"from_km": [9], "to_km": [5]}, "blocking", "row 2: These ranges run backwards: 4.000 km"),
    ("rail_speeds", SPEEDS | {"to_km": [5, 5]}, "warning", "row 3: These rows end where they begin"),
    ("rail_speeds", SPEEDS | {"to_km": [5400]}, "blocking", "row 2, column 'to_km'"),
    ("rail_switches", make_places((0, 0), (0, 0)), "warning", "rows 2, 3"),
    ("rail_detectors", make_places((0, 0), (0, 0)), "warning", "rows 2, 3"),
    ("rail_tunnels", {"name": ["Berg"], "line": 700, "from_km": 1}, "blocking", "row 2: This tunnel has no place"),
    ("rail_tunnels", {"geometry": [draw_line((0, 0), (70, 0))]}, "blocking", "row 2: A tunnel is longer than 0"),
    ("rail_platforms", {"station": ["A"], "geometry": shapely.box(*locate(0), *locate(1, 1)).wkt}, "blocking", "row 2"),
]


@pytest.mark.parametrize("role", CLEAN)
def test_a_clean_file_gives_no_finding(role, tmp_path):
    delivery = read_table(role, CLEAN[role], tmp_path)
    assert not [*delivery.findings, *validate_delivery(delivery)]


@pytest.mark.parametrize(
    ("role", "way"),
    [(role, way) for role in CLEAN for way in (WAYS if role == "rail_goods" else ("decimal_commas", "second_sheet"))],
)
def test_as_people_save_it(role, way, tmp_path):
    assert_reads_as_saved(role, pd.DataFrame(CLEAN[role]), way, tmp_path)


@pytest.mark.parametrize(("role", "table", "severity", "words"), FAULTS)
def test_a_fault_is_named_with_its_row(role, table, severity, words, tmp_path):
    (finding,) = validate_delivery(read_table(role, table, tmp_path))
    assert finding.severity == severity
    assert words in str(finding)


def test_un_numbers_have_one_spelling(tmp_path):
    spellings = ["1203", "UN 1203", "1203.0", "un1203", "1'203", "0081", "81", "81.0", "UN 0081"]
    table = read_table("rail_goods", make_goods(["AB"] * 9).assign(un_number=spellings), tmp_path).table
    assert table["un_number"].value_counts().to_dict() == {"1203": 5, "0081": 4}


def test_each_file_without_a_supplier_is_one(tmp_path):
    files = {name: tmp_path / name for name in ("north.csv", "south.csv")}
    for path in files.values():
        make_goods(["AB"]).drop(columns="supplier").to_csv(path, index=False)
    delivery = read_source("rail_goods", files, ReadOptions(), "EPSG:2056")
    assert delivery.table["supplier"].tolist() == ["north", "south"]
    assert not validate_delivery(delivery)
    assert len({read_file("rail_goods", path).content_key for path in files.values()}) == 1


def test_the_real_table_a(real_data):
    delivery = read_file("substances", real_data / "adr" / "ADR2023_Substances.csv")
    assert not [one for one in (*delivery.findings, *validate_delivery(delivery)) if one.is_open]
    assert len(delivery.table) == 2928
    assert delivery.table.query("un_number == '0081'")["code"].tolist() == ["1.1D"]
