"""Whatever the bytes, the reader gives a table or a message."""

import json
import os
import random

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from rescreen.errors import DataError
from rescreen.sources.cells.fields import Field
from rescreen.sources.tidy import read_fields
from tests.support.saving import WAYS, read_file, save_table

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


def attempt(read):
    try:
        assert len(read().table) >= 0
    except DataError as error:
        assert "fuzzed" in str(error)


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
