"""Advice is safe: each remedy of the reader is followed here, and gives the right value.

Those on workbooks, grids, folders and catalogues are followed beside the tests of their faults.
"""

import gzip
import io
import json
import zipfile

import pytest

from rescreen.config.reading import LV95, ReadOptions
from rescreen.errors import DataError
from rescreen.sources.read import read_source

GOODS, PEOPLE, SPOT = "von;bis;UN;Tonnen\n", "E;N;persons\n", "2600000;1200000"
GOOD = GOODS + "A;B;1203;1500\n"
ROW = {"von": "A", "bis": "B", "UN": 1203, "Tonnen": 1500}
YEARS = "Jahr;" + GOODS + "2023;A;B;1203;1500\n2024;A;B;1203;20\n"
LINE = "LINESTRING (2600000 1200000, 2600100 1200000)"
DEEP = "GEOMETRYCOLLECTION (" * 25 + "POINT (8 47)" + ")" * 25


def pack(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name.replace("UP", "../") + ".csv", text)
    return data.getvalue()


# The remedy's words, the file, and what following it gives: another file, or options.
TONNES = [
    ("decimal =", GOODS + "A;B;1203;1.500\n", {"decimal": ","}),
    ("Write 1234 or", GOODS + "A;B;1203;1.500\n", GOOD),
    ("It must be in the column's unit, which is t", GOODS + "A;B;1203;1.5 kt\n", GOOD),
    ("Write a number.", GOODS + "A;B;1203;1e999\n", GOOD),
    ("Fill it in", GOODS + "A;B;1203;\n", GOOD),
    ('columns = { tonnes = "Tonen" }', GOOD.replace("Tonnen", "Tonen"), {"columns": {"tonnes": "Tonen"}}),
    ("name it with columns", "von;bis;UN;Last [kt]\nA;B;1203;1.5\n", {"columns": {"tonnes": "Last [kt]"}}),
    ("choose with columns", "von;bis;UN;Tonnen;Tonnen\nA;B;1203;1500;9\n", {"columns": {"tonnes": "Tonnen"}}),
    ("Remove all but one", "von;bis;UN;Tonnen;Tonnen\nA;B;1203;1500;9\n", GOOD),
    ("Convert the values", "von;bis;UN;Tonnen\n;;;Fass\nA;B;1203;10000\n", GOOD),
    ("If so, set year = 2023", YEARS, {"year": 2023}),
    ("Set `year` to choose", YEARS, {"year": 2023}),
    ("Write a year with four digits", YEARS.replace("2024", "24"), YEARS.replace("2024", "2022")),
    ("Name one with `sheet`", pack(a=GOOD, b=GOODS + "A;B;1203;7\n"), {"sheet": "a"}),
    ("Name the right one with `sheet`", pack(a=GOOD, b=YEARS), {"sheet": "a"}),
    ("Pack the files again", pack(UPa=GOOD), pack(a=GOOD)),
    ("Fetch or save it again", gzip.compress(GOOD.encode())[:-9], gzip.compress(GOOD.encode())),
    ("Fetch or export the file again", GOODS + "A;B;12", GOOD),
    ("set `encoding`", (GOODS + "Москва;B;1203;1500\n").encode("cp1251"), {"encoding": "cp1251"}),
    ("Save it again as UTF-8", (GOODS + "Москва;B;1203;1500\n").encode("cp1251"), GOODS + "Москва;B;1203;1500\n"),
    ("Put quotation marks round", GOODS + "A;x;B;1203;1500\n", GOODS + '"A;x";B;1203;1500\n'),
    ("Mend the row", GOODS + '"A;B;1203;1500\n', GOOD),
    (
        "Move them under the header",
        "A;B;1017;500\n" + GOODS + "A;B;1203;1000\n",
        GOODS + "A;B;1017;500\nA;B;1203;1000\n",
    ),
    (
        "fill in its other cells",
        GOODS + "A;B;1203;1000\n\nChlor nach Visp\n",
        GOODS + "A;B;1203;1000\n\nA;Visp;1017;500\n",
    ),
    ("Use the data set's full export", json.dumps({"total_count": 2, "results": [ROW]}), json.dumps([ROW])),
    ("Supply one object per row", json.dumps([list(ROW.values())]), json.dumps([ROW])),
    ("Use the address of the file itself", "<!DOCTYPE html><html>Sign in", GOOD),
    ("Supply CSV", "%PDF-1.7", GOOD),
    ("Supply a complete file", GOODS, GOOD),
]
OTHERS = [
    ("rail_releases", "date_order =", "date\n01/02/2024\n", {"date_order": "mdy"}, "date", "2024-01-02 00:00:00"),
    ("rail_releases", "Write a date such as", "date\nSilvester\n", "date\n31.12.2024\n", "date", "2024-12-31 00:00:00"),
    (
        "road_attributes",
        "all with the sign",
        "road;heavy_share\nA;0.06\nB;7\n",
        "road;heavy_share\nA;6 %\nB;7 %\n",
        "heavy_share",
        "0.06",
    ),
    (
        "road_attributes",
        "Write the sign in each cell",
        "road;heavy_share [%]\nA;0.5\n",
        "road;heavy_share [%]\nA;0.5 %\n",
        "heavy_share",
        "0.005",
    ),
    (
        "road_attributes",
        "take it out of the header",
        "road;heavy_share [%]\nA;0.06\n",
        "road;heavy_share\nA;0.06\n",
        "heavy_share",
        "0.06",
    ),
    (
        "road_accidents",
        "Did you mean 'motorway'",
        f"road_type;E;N\nmoterway;{SPOT}\n",
        f"road_type;E;N\nmotorway;{SPOT}\n",
        "road_type",
        "motorway",
    ),
    (
        "rail_goods",
        "Rename it if that is meant, and mind the unit: t",
        GOODS[:-1] + ";Chlorr\nA;B;1017;5;5\n",
        GOODS[:-1] + ";Chlor\nA;B;1017;5;5\n",
        "chlorine_tonnes",
        "5.0",
    ),
    (
        "residents",
        "as 'latitude, longitude'",
        "geopos;persons\nBern;1\n",
        "geopos;persons\n46.95108, 7.43864;1\n",
        "east",
        "26000",
    ),
    (
        "residents",
        "each part as a row",
        f"wkt;persons\n{DEEP};1\n",
        "wkt;persons\nPOINT (2600000 1200000);1\n",
        "east",
        "2600000",
    ),
    (
        "residents",
        "Write it like CRS3035",
        "GRD_ID;persons\n1kmN2684E4134;1\n",
        "GRD_ID;persons\nCRS3035RES1000mN2684000E4134000;1\n",
        "cell_size_m",
        "1000",
    ),
    (
        "residents",
        'anchor = "corner"',
        PEOPLE + "".join(f"{2600000 + 100 * at};1200000;1\n" for at in range(20)),
        {"cell_size_m": 100, "anchor": "corner"},
        "east",
        "2600050",
    ),
    ("rail_tracks", "Supply lines", "wkt\nPOINT (2600000 1200000)\n", f"wkt\n{LINE}\n", "geometry", LINE),
    ("stations", "codes in a column 'code'", "Bahnhof;DTV\nAdorf;5\n", "code;Bahnhof;DTV\nAD;Adorf;5\n", "code", "AD"),
]


def follow(path, role, remedy, content, mended):
    def read(data, **options):
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_source(role, {"a": path}, ReadOptions(**options), LV95)

    try:
        findings = read(content).findings
    except DataError as error:
        findings = error.findings
    assert any(remedy in one.remedy for one in findings), findings
    return read(content, **mended) if isinstance(mended, dict) else read(mended)


@pytest.mark.parametrize(("remedy", "content", "mended"), TONNES, ids=[case[0] for case in TONNES])
def test_a_remedy_leads_to_the_right_tonnes(tmp_path, remedy, content, mended):
    assert follow(tmp_path / "a", "rail_goods", remedy, content, mended).totals == {"tonnes": 1500}


@pytest.mark.parametrize("case", OTHERS, ids=[case[1] for case in OTHERS])
def test_a_remedy_leads_to_the_right_value(tmp_path, case):
    *steps, column, value = case
    assert str(follow(tmp_path / "a", *steps).table[column][0]).startswith(value)
