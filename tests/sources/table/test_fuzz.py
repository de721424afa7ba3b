"""Whatever the bytes, the reader gives a table or a message."""

import json
import os
import random

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
import shapely

from rescreen.errors import DataError
from rescreen.sources.cells.fields import Field
from rescreen.sources.fetch.newest import list_newest
from rescreen.sources.fetch.opendatasoft import find_export
from rescreen.sources.tidy import read_fields
from rescreen.sources.units import find_factor
from tests.support.saving import WAYS, read_file, save_table

pytestmark = pytest.mark.long
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 25))
KINDS = ["text", "code", "number", "whole", "share", "yes_no", "date", "year", "choice", "line", "point"]
FIELDS = [Field(kind, kind, required=False, choices={"a": ()}) for kind in KINDS]
PEOPLE = pd.DataFrame({"E": [2600050.5, 2600150], "N": 1200050, "Einwohner": [12345, 3], "Jahr": 2024, "Ort": "Zürich"})
PIECES = [*(bytes([byte]) for byte in b'";,\n\r\0\xc3{- '), b"\xff\xfe", b"sep=", b"1e999", b"Total"]
CELLS = [
    None, "", " ", "nan", "inf", "1e400", 1e308, -1e300, 10**400, True, "%", "1,2.3", "1'", "-", "٣", "²",
    "\ud800", "99.99.9999", "0000-00-00", "31 Feb 2020", "1.234", "1,234", 47.1, "47, 8", "999, 999", "-, -",
    "', '", "a", [], {}, [1, 2], [[1]], ["a", None], {"lon": "x"}, {"lon": 1e308, "lat": 8},
    {"type": "Point", "coordinates": []}, {"type": "LineString", "coordinates": [[1]]}, {"geometry": None},
    {"type": "LineString", "coordinates": 3}, "POINT EMPTY", "POINT (nan 1)", "LINESTRING (1 2)", "{", "{}",
    "POLYGON ((0 0, 1 1))", "CIRCULARSTRING (0 0, 1 1, 2 0)", "CRS0000RES0mN0E0", "LINESTRING (0 0, inf 1)",
    "CRS3035RES1000mN2684000E4334000", "POLYGON ((0 0, 1 1, 1 0, 0 0))",
]  # fmt: skip


def attempt(read, may_be_damaged=True):
    try:
        assert len(read().table) >= 0
    except DataError as error:
        assert "fuzzed" in str(error)
        assert may_be_damaged or error.findings[0].check != "damaged", error


def mutate(data, dice):
    for _ in range(dice.randint(1, 3)):
        at = dice.randrange(len(data) + 1)
        piece = dice.choice([dice.choice(PIECES), dice.randbytes(2), data[dice.randrange(at + 1) : at][:40], b""])
        data = data[:at] + piece + data[at + dice.choice([0, len(piece), 5, 5, len(data)]) :]
    return data


@pytest.mark.parametrize("seed", range(4))
def test_damaged_bytes(seed, tmp_path):
    layer = gpd.GeoDataFrame(PEOPLE[["Einwohner"]], geometry=shapely.points(PEOPLE[["E", "N"]]), crs=2056)
    layer.to_parquet(tmp_path / "a.parquet")
    for name in ("a.gpkg", "a.geojson", "a.shp.zip"):
        layer.to_file(tmp_path / name)
    for way in WAYS:
        save_table(PEOPLE, tmp_path, way)
    samples, dice = [path.read_bytes() for path in sorted(tmp_path.iterdir())], random.Random(seed)
    for _ in range(ROUNDS):
        (tmp_path / "fuzzed").write_bytes(mutate(dice.choice(samples), dice))
        attempt(lambda: read_file("residents", tmp_path / "fuzzed"))


def test_odd_rows_round_the_header_and_among_the_data(tmp_path):
    words = [
        "",
        "",
        "-",
        "---",
        "t",
        "[kt]",
        "%",
        "Total",
        "A Summe",
        "A",
        "B",
        "1203",
        "5",
        "10",
        "1e999",
        "٣",
        '"',
        "von",
    ]
    dice = random.Random(0)
    for _ in range(2 * ROUNDS):
        rows = [dice.choices(words, k=dice.choice([1, 4, 4, 4, 5])) for _ in range(dice.randint(0, 5))]
        rows.insert(dice.randint(0, min(len(rows), 2)), ["von", "bis", "UN", "Tonnen"])
        (tmp_path / "fuzzed").write_text("\n".join(map(";".join, rows)), "utf-8")
        attempt(lambda: read_file("rail_goods", tmp_path / "fuzzed"), may_be_damaged=False)


def test_odd_workbooks(tmp_path):
    """Nothing here is damaged, so a refusal as damaged would hide a fault of the reader."""
    dice, odd = random.Random(0), [None, "=1+1", "=SUBTOTAL(9,D2:D3)", "#REF!", "Total", "kg", True, 7]
    for _ in range(ROUNDS):
        sheet = (book := openpyxl.Workbook()).active
        for row in [["von", "bis", "UN", "Tonnen"], *(["A", "B", 1203, tonnes] for tonnes in (1, 2, 3))]:
            sheet.append([dice.choice(odd) if dice.random() < 0.1 else cell for cell in row])
        top, left = dice.randint(1, 5), dice.randint(1, 5)
        sheet.merge_cells(None, top, left, top + dice.randint(0, 2), left + dice.randint(0, 2))
        sheet.row_dimensions[dice.randint(1, 9)].hidden = sheet.column_dimensions[dice.choice("ADZ")].hidden = True
        book.save(tmp_path / "fuzzed")
        attempt(lambda: read_file("rail_goods", tmp_path / "fuzzed"), may_be_damaged=False)


def test_odd_names_addresses_and_units():
    dice = random.Random(0)
    pieces = [
        "2024",
        "12",
        "01",
        "31",
        "Q4",
        "dez",
        "_",
        "-",
        ".",
        " ",
        "/",
        "T",
        "٣",
        "alt",
        "?",
        "=",
        "refine.",
        "1000",
        "kt",
        "(",
    ]
    for _ in range(20 * ROUNDS):
        names = ["".join(dice.choices(pieces, k=dice.randint(0, 8))) for _ in range(3)]
        assert list_newest(names) and sorted(list_newest(names)) == sorted(list_newest(names[::-1]))
        assert find_export(f"https://host/explore/dataset/a/{names[0]}").format
        assert (find_factor(names[1], "t") or 1) > 0


@pytest.mark.parametrize("seed", range(2))
def test_odd_cells(seed, tmp_path):
    path, dice = tmp_path / "fuzzed", random.Random(seed)
    for _ in range(ROUNDS):
        names = dice.sample(KINDS, 2)
        path.write_text(json.dumps([{name: dice.choice(CELLS) for name in names} for _ in range(2)]))
        attempt(lambda: read_fields(path, FIELDS))
        names = dice.choice([["RELI"], ["GRD_ID"], ["geometry"], ["lon", "lat"], ["X_LLC", "Y_LLC"]])
        path.write_text(json.dumps([{name: dice.choice(CELLS) for name in names} | {"persons": 1}]))
        attempt(lambda: read_file("residents", path))
