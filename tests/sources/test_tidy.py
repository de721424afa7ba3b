import csv
import json
import math

import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.config.reading import ReadOptions
from rescreen.errors import DataError, UsageError
from rescreen.sources.cells.fields import Field, is_spelling
from rescreen.sources.tidy import check_unique, read_fields

NAN = math.nan
BERN = [2_600_000, 1_200_000]
BERN_DEGREES = 7.438632, 46.951083  # the origin of the Swiss projection, as swisstopo publishes it


@pytest.fixture
def read(tmp_path):
    def run(fields, rows, separator=";", workspace_crs="EPSG:2056", **options):
        with (tmp_path / "a.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=separator).writerows(rows)
        return read_fields(tmp_path / "a.csv", fields, ReadOptions(**options), workspace_crs)

    return run


@pytest.fixture
def parse(read):
    def run(kind, cells, **options):
        field = Field("v", kind, may_be_empty=True, choices={"plus": ("+",), "minus": ("-",), "büro": ("1",)})
        return read([field], [["id", "v"], *enumerate(cells)], **options).table["v"].tolist()

    return run


@pytest.mark.parametrize(
    ("kind", "cells", "values"),
    [
        (
            "number",
            ["12'345", "1’234.5", "1 234 567", "−3", "+4", "1e-3", "12.-"],
            [12345, 1234.5, 1234567, -3, 4, 0.001, 12],
        ),
        ("number", ["0,06", "1,234", "1.234,5", "3,1E-08"], [0.06, 1.234, 1234.5, 3.1e-8]),
        ("number", ["1,234.5", "1,234"], [1234.5, 1234]),
        ("number", ["1.234.567", "1.234"], [1234567, 1234]),
        ("number", ["1.234", "0.5"], [1.234, 0.5]),
        ("number", ["", "nul", "None", "-", "#N/A", "0"], [NAN] * 5 + [0]),
        ("whole", ["15,106", "850"], [15106, 850]),
        ("whole", ["2.0", "3"], [2, 3]),
        ("share", ["0,06", "6 %", "7,3%", "1"], [0.06, 0.06, 0.073, 1]),
        ("share", ["6", "1", "0", "12.5"], [0.06, 0.01, 0, 0.125]),
        ("year", ["2023", "2023.0", "2023-01-01T00:00:00+00:00", "20230630", "31.12.2023", "2'023"], [2023] * 6),
    ],
)
def test_numbers(parse, kind, cells, values):
    np.testing.assert_array_equal(parse(kind, cells), values)


def test_words(parse):
    assert parse("yes_no", ["ja", "NEIN", "TRUE", "N", "oui", "1.0"]) == [True, False] * 2 + [True] * 2
    assert parse("choice", ["+", "-", "BUERO", "1.0", ""]) == ["plus", "minus", "büro", "büro", ""]
    assert parse("code", ["1.0", "0081", "1.10", "NA", "None"]) == ["1", "0081", "1.10", "NA", ""]
    assert parse("text", ["Zu\u0308rich\xa0HB ", "=1+1"]) == ["Zürich HB", "=1+1"]


@pytest.mark.parametrize(
    "cell",
    [
        "1984-06-14", "14.6.1984", "14.06.84", "14/06/1984", "6/14/1984", "19840614", "14. Juni 1984",
        "June 14, 1984", "14 juin 1984", "14-Jun-84", "1984-06-14 00:00:00", "30847",
    ],
)  # fmt: skip
def test_dates(parse, cell):
    assert parse("date", [cell]) == [pd.Timestamp(1984, 6, 14)]


@pytest.mark.parametrize(
    ("kind", "cell", "option", "value"),
    [
        ("number", "1.234", {"decimal": ","}, 1234),
        ("number", "1,234", {"decimal": ","}, 1.234),
        ("whole", "5.000", {"decimal": "."}, 5),
        ("date", "01/02/2024", {"date_order": "mdy"}, pd.Timestamp(2024, 1, 2)),
    ],
)
def test_a_real_ambiguity_names_the_key_that_settles_it(parse, kind, cell, option, value):
    with pytest.raises(DataError, match=f"row 2, column 'v': .*'{cell}'.*[Ss]et {next(iter(option))} ="):
        parse(kind, [cell])
    assert parse(kind, [cell], **option) == [value]


def test_other_columns_and_the_separator_are_evidence(read, parse):
    fields = [Field("a", "number"), Field("b", "number")]
    assert read(fields, [["a", "b"], ["1.234", "0,5"]]).table["a"][0] == 1234
    assert parse("number", ["1.234"], separator=",") == [1.234]


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("number", ["1.5", "2.5", "1,5"]),
        ("number", ["1", "2", "12 34"]),
        ("number", ["1", "2", "5 t"]),
        ("number", ["1", "2", "inf"]),
        ("whole", ["1", "2", "2.5"]),
        ("share", ["0.1", "0.2", "6"]),
        ("yes_no", ["ja", "N", "maybe"]),
        ("date", ["1.1.2020", "", "31.02.2020"]),
        ("year", ["2020", "", "20"]),
    ],
)
def test_what_cannot_be_read_is_named_by_row(parse, kind, cells):
    with pytest.raises(DataError, match=f"^a.csv, row 4, column 'v': .*'{cells[2]}'"):
        parse(kind, cells)


def test_per_cent_in_the_header(read):
    assert read([Field("v", "share")], [["v [%]"], ["0.5"], ["6"]]).table["v"].tolist() == [0.005, 0.06]
    with pytest.raises(DataError, match="header says per cent"):
        read([Field("v", "share")], [["v [%]"], ["0.06"]])


def test_floats_written_in_full_come_back_exactly(parse):
    dice = np.random.default_rng(1)
    values = (dice.random(3000) * 10.0 ** dice.integers(-300, 300, 3000)).tolist()
    assert parse("number", list(map(repr, values)), separator=",") == values


FIELDS = [
    Field("id"),
    Field("length_m", "number", ("IDLaenge",), minimum=0, unit="m"),
    Field("road", "choice", choices={"motorway": ("Autobahn",), "main": ()}),
    Field("lanes", "whole", default=2),
    Field("speed_kmh", "number", required=False),
]


def test_headers_defaults_and_other_columns(read):
    tidy = read(FIELDS, [["ID", "IDLänge [m]", "Road", "sped_kmh", "row"], ["a", 5, "autobahn", 80, "x"]])
    row = tidy.table.iloc[0]
    assert row[["length_m", "road", "lanes", "sped_kmh", "row", "row #2"]].tolist() == [5, "motorway", 2, "80", 2, "x"]
    assert math.isnan(row["speed_kmh"])
    assert [(one.check, one.column) for one in tidy.findings] == [("misspelt", "sped_kmh")]


def test_a_header_with_an_unknown_unit_is_not_taken(read):
    with pytest.raises(DataError, match=r"nearest header is 'IDLänge \[ft\]'"):
        read(FIELDS, [["id", "IDLänge [ft]", "road"], ["a", 5, "main"]])


@pytest.mark.parametrize("header", ["Laenge_gemessen_total", "lenght"])
def test_a_renamed_column_names_the_nearest_header(read, header):
    with pytest.raises(DataError, match=f"no column 'length_m'.*nearest header is '{header}'"):
        read([Field("id"), Field("length_m", "number", ("Länge",))], [["id", "owner", header], ["a", "b", 5]])


def test_all_faults_are_told_at_once(read):
    with pytest.raises(DataError) as caught:
        read(FIELDS, [["idd", "length_m", "road"], ["a", -1, "main"], ["b", "x", "moterway"], ["c", "", "main"]])
    assert str(caught.value).splitlines() == [
        "a.csv: There is no column 'id'. The nearest header is 'idd'. "
        'If a column holds it, rename it, or name it with columns = { id = "idd" }.',
        "a.csv, row 3, column 'length_m': This is no number: 'x'. Write a number without a unit, such as 1234.5. "
        "It must be in the column's unit, which is m unless the header names another.",
        "a.csv, row 4, column 'length_m': A value is needed, but the cell is empty. Fill it in.",
        "a.csv, row 2, column 'length_m': This is out of range: '-1'. Allowed is at least 0 m.",
        "a.csv, row 3, column 'road': This value is not known: 'moterway'. "
        "Write one of: motorway, main. Did you mean 'motorway'?",
    ]


def test_stated_columns(read):
    rows = [["id", "length_m", "true length", "road"], ["a", 1, 2, "main"], ["a", 1, 3, "main"]]
    tidy = read(FIELDS, rows, columns={"length_m": "True Length"})
    assert tidy.table["length_m"].tolist() == [2, 3]
    assert check_unique(tidy, "id")[0].rows == (2, 3)
    with pytest.raises(DataError, match="no column 'tempo'"):
        read(FIELDS, rows, columns={"speed_kmh": "tempo"})
    with pytest.raises(UsageError, match="Did you mean 'length_m'"):
        read(FIELDS, rows, columns={"lenght_m": "x"})


@pytest.mark.parametrize(
    ("row", "is_swapped"),
    [
        ({"E": 2600000, "N": 1200000}, False),
        ({"x": 600000, "y": 200000}, False),
        ({"x": 200000, "y": 600000}, True),
        ({"Ost": "1'200'000", "Nord": "2'600'000"}, True),
        ({"lon": BERN_DEGREES[0], "lat": BERN_DEGREES[1]}, False),
        ({"lat": BERN_DEGREES[0], "lon": BERN_DEGREES[1]}, True),
        ({"geopos": "{1}, {0}".format(*BERN_DEGREES)}, False),
        ({"geopos": "{}, {}".format(*BERN_DEGREES)}, False),
        ({"Koordinaten": "2'600'000 / 1'200'000"}, False),
        ({"WKT": "POINT Z (2600000.0004 1200000 540)"}, False),
        ({"geometry": json.dumps({"type": "Point", "coordinates": BERN_DEGREES})}, False),
        ({"RELI": 60002000}, False),
    ],
)
def test_every_spelling_of_a_place_is_the_same_place(read, row, is_swapped):
    tidy = read([Field("position", "point")], [["id", *row], [1, *row.values()]])
    tolerance_m = 0.1 if "46.9" in str(row) else 0
    assert tidy.table.loc[0, ["east", "north"]].tolist() == pytest.approx(BERN, abs=tolerance_m, rel=0)
    assert [finding.check for finding in tidy.findings] == ["swapped"] * is_swapped


def test_lv95_in_a_geojson_that_claims_degrees(tmp_path):
    feature = {"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": BERN}}
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4326"}}
    (tmp_path / "a").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]}))
    assert read_fields(tmp_path / "a", [Field("position", "point")]).table.iloc[0, :2].tolist() == BERN


def test_another_workspace_system(read):
    def place(east, north, **options):
        rows = [["x", "y"], [east, north]]
        return read([Field("position", "point")], rows, workspace_crs="EPSG:3035", **options).table.iloc[0, :2].tolist()

    assert place(10, 52) == place(4321000, 3210000) == [4321000, 3210000]  # the projection's origin
    assert place(*BERN, crs="EPSG:2056") == pytest.approx(place(*BERN_DEGREES), abs=0.1)
    assert place(500000, 0, crs="EPSG:32632") == pytest.approx(place(9, 0), abs=0.01)


def test_lines(read):
    cells = ["MULTILINESTRING Z ((600000 200000 1, 600100 200000 2))", "LINESTRING (2600000 1200000)", ""]
    fields = [Field("geometry", "line", may_be_empty=True)]
    lines = read(fields, [["id", "wkt"], *enumerate(cells)]).table["geometry"].tolist()
    assert lines == [shapely.LineString([BERN, (2600100, 1200000)]), shapely.LineString([BERN, BERN]), None]
    with pytest.raises(DataError, match="row 2, column 'wkt': This is no line"):
        read(fields, [["wkt"], ["POINT (1 2)"]])


@pytest.mark.parametrize("header", ["speed_kmh [m/s]", "speed_kmh 2024", "speed_kmh in knots"])
def test_an_optional_column_with_an_addition_is_not_passed_over_in_silence(read, header):
    tidy = read(FIELDS, [["id", "IDLänge", "road", header], ["a", 5, "main", 20]])
    assert [(one.check, one.column) for one in tidy.findings] == [("misspelt", header)]


@pytest.mark.parametrize(
    ("written", "unit", "is_same"),
    [
        ("Personen/km2", "per km²", True),
        ("Fz/Tag", "vehicles/day", True),
        ("t/a", "t", True),
        ("Tonnen pro Jahr", "t", True),
        ("persons/ha", "per km²", False),
        ("t/d", "t", False),
        ("per year", "per day", False),
        ("Personen", "per km²", False),
    ],
)
def test_a_unit_is_known_in_other_words(written, unit, is_same):
    assert is_spelling(f"value [{written}]", "value", unit) == is_same
