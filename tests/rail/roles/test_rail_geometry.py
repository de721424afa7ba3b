"""The roles rail_tracks, rail_points and rail_elements, with their suites."""

import pandas as pd
import pytest

from rescreen.expectations import validate_delivery
from tests.support.saving import WAYS, assert_reads_as_saved, read_file, save_table


def draw(*easts, north=1_200_000):
    return f"LINESTRING ({', '.join(f'{2_600_000 + east} {north}' for east in easts)})"


FRAMES = {
    "rail_tracks": pd.DataFrame(
        {"line": [7, 7], "from_point": ["ZÜ", "B"], "to_point": ["B", "C"], "geometry": [draw(0, 900), draw(900, 2000)]}
    ),
    "rail_points": pd.DataFrame(
        {
            "point": ["A", "B"],
            "name": ["Zürich", "Genève"],
            "line": 7,
            "km": [0.5, 12.25],
            "east": [2.6e6, 2.61e6],
            "north": 1.2e6,
        }
    ),
    "rail_elements": pd.DataFrame({"element_id": ["007", "Zü 8"], "geometry": [draw(0, 100), draw(100, 200)]}),
}


def check(role, folder, **columns):
    findings = validate_delivery(read_file(role, save_table(pd.DataFrame(columns), folder)))
    return {finding.check: finding for finding in findings}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("role", FRAMES)
def test_as_people_save_it(role, way, tmp_path):
    assert_reads_as_saved(role, FRAMES[role], way, tmp_path)


@pytest.mark.parametrize("role", FRAMES)
def test_a_clean_file_has_no_finding(role, tmp_path):
    assert check(role, tmp_path, **FRAMES[role]) == {}


def test_a_track_in_pieces_and_a_line_of_one_point_are_named(tmp_path):
    found = check(
        "rail_tracks",
        tmp_path,
        edge_id=range(4),
        geometry=[draw(0, 5000), draw(5020, 6000), draw(6100, 7300), draw(9, 9)],
    )
    assert found["track_in_pieces"].rows == (4,)
    assert "2 pieces" in found["track_in_pieces"].message and "1.2 km" in found["track_in_pieces"].message
    assert found["one_point"].rows == (5,)
    assert {finding.severity for finding in found.values()} == {"warning"}


def test_a_track_without_any_line_blocks(tmp_path):
    assert check("rail_tracks", tmp_path, edge_id=[1], geometry=[draw(9, 9)])["no_track"].severity == "blocking"


def test_faulty_elements_are_named(tmp_path):
    apart = "MULTILINESTRING ((2600000 1200000, 2600040 1200000), (2600050 1200000, 2600100 1200000))"
    shapes = [draw(0, 100), draw(0, 900), draw(9, 9), apart, apart.replace("2600040", "2600050")]
    found = check("rail_elements", tmp_path, element_id=list("aabcd"), geometry=shapes)
    rows = {name: finding.rows for name, finding in found.items()}
    assert rows == {"duplicate": (2, 3), "unusual": (3,), "one_point": (4,), "pieces": (5,)}


def test_a_point_in_two_places_and_metres_for_kilometres_are_named(tmp_path):
    found = check("rail_points", tmp_path, **FRAMES["rail_points"].assign(point="A", km=[500, 12_250]))
    assert {name: finding.rows for name, finding in found.items()} == {"two_places": (2, 3), "unusual": (3,)}


@pytest.mark.parametrize(
    ("file", "rows", "known"),
    [
        ("sbb/2026-01/linie-mit-polygon.csv", 4, ["570", "KUE", "IMW", "Küssnacht am Rigi"]),
        ("sbb/2022-11/linie-mit-polygon_short.json", 8, ["235", "BREL", "NOMO", "Les Breuleux-Eglise"]),
        ("sbb/2024-06/linie.csv", 430, ["9783", "", "", "Bassersdorf Ost (Vzw)"]),
        ("sbb/2024-06/linie.parquet", 430, ["9783", "", "", "Bassersdorf Ost (Vzw)"]),
        ("rail-geometry/edges.geojson", 2427, ["", "", "", ""]),
    ],
)
def test_real_track(real_data, file, rows, known):
    delivery = read_file("rail_tracks", real_data / file)
    assert len(delivery.table) == rows
    assert known in delivery.table[["line", "from_point", "to_point", "from_name"]].to_numpy().tolist()
    assert ("chords" in [finding.check for finding in delivery.findings]) == ("2024" in file)
    assert all(finding.severity == "warning" for finding in validate_delivery(delivery))


@pytest.mark.parametrize(("month", "rows"), [("2020-11", 1770), ("2024-06", 1882)])
def test_real_operating_points(real_data, month, rows):
    delivery = read_file("rail_points", real_data / "sbb" / month / "linie-mit-betriebspunkten.csv")
    (monthey,) = delivery.table.query("point == 'AGIP'").itertuples()
    assert len(delivery.table) == rows
    assert (monthey.name, monthey.line, monthey.km) == ("Monthey Agip (embr)", "131", 10.087)
    assert (monthey.east, monthey.north) == pytest.approx((2_561_259, 1_126_489), abs=2)
    assert all(finding.severity == "warning" for finding in validate_delivery(delivery))


@pytest.mark.parametrize("kind", ["LINESTRING ({})", "LineString Z({} 400)", "MULTILINESTRING (({}))"])
def test_a_line_of_one_point_is_left_out_however_it_is_written(kind, tmp_path):
    lines = [draw(0, 1000), kind.format("2600000 1200000")]
    delivery = read_file("rail_tracks", save_table(pd.DataFrame({"geometry": lines}), tmp_path))
    assert [(one.check, one.severity, one.rows) for one in validate_delivery(delivery)] == [
        ("one_point", "warning", (3,))
    ]
