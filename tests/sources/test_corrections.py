import math
import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rescreen.config.corrections import CorrectionsFile
from rescreen.config.section import parse_section
from rescreen.errors import DataError, UsageError
from rescreen.sources.corrections import format_correction
from tests.support.deliveries import TABLES, TRAFFIC
from tests.support.saving import read_file, save_table, sign_correction

FREIGHT, THERE = {"kind": "freight"}, {"kind": "freight", "from_point": "A"}


@pytest.fixture
def correct(tmp_path):
    def run(*arguments, role="rail_traffic", frame=None, **keys):
        path = save_table(TABLES[role] if frame is None else frame, tmp_path)
        return read_file(role, path, sign_correction(format_correction(role, *arguments, **keys)))

    return run


def by_row(delivery, column):
    return delivery.table.sort_values("row")[column].tolist()


def test_a_value_is_changed_marked_and_recorded(correct):
    delivery = correct(THERE, "trains", np.float64(3000), 3500)
    assert by_row(delivery, "trains") == [3500, 1000, 60307]
    assert by_row(delivery, "corrected") == [True, False, False]
    assert delivery.totals["trains"] == 64807
    assert [(one.correction.author, one.rows) for one in delivery.corrections] == [("Risk office", (("clean.csv", 2),))]


@pytest.mark.parametrize(
    ("before", "expected", "after"),
    [
        ([3000, 1000], 4000, [150, 50]),
        ([0, 0], 0, [100, 100]),
        ([None, None], "", [100, 100]),
        ([5, None], 5, [200, math.nan]),
    ],
)
def test_several_rows_share_the_value(correct, before, expected, after):
    delivery = correct(FREIGHT, "trains", expected, 200, frame=TRAFFIC.assign(Züge=[*before, 1]))
    np.testing.assert_array_equal(by_row(delivery, "trains"), [*after, 1])


@pytest.mark.parametrize(("before", "expected"), [(None, ""), (3, 3)])
def test_several_rows_each_take_a_value_that_is_no_amount(correct, before, expected):
    frame = pd.DataFrame({"road": "A1", "km_from": [0, 1, 2], "km_to": [1, 2, 3], "aadt": before, "lanes": before})
    for column, value in {"aadt": 30_000, "lanes": 2}.items():
        delivery = correct({"road": "A1"}, column, expected, value, role="road_attributes", frame=frame)
        assert by_row(delivery, column) == [value] * 3


def test_text_dates_and_whole_numbers(correct):
    assert by_row(correct({"row": 4}, "kind", "passenger", "Güterverkehr"), "kind") == ["freight"] * 3
    delivery = correct({"place": "Au"}, "date", pd.Timestamp(1984, 6, 4), "5.6.1984", role="rail_releases")
    assert by_row(delivery, "date")[0] == pd.Timestamp(1984, 6, 5)
    delivery = correct({"year": 2018}, "collisions", 2, 4, role="rail_accidents")
    assert (by_row(delivery, "collisions"), delivery.table["collisions"].dtype) == ([1, 4], "int64")


def test_rows_are_dropped(correct):
    delivery = correct(FREIGHT, "trains", 4000, drop=True)
    assert by_row(delivery, "row") == [4]
    assert delivery.corrections[0].rows == (("clean.csv", 2), ("clean.csv", 3))
    assert delivery.fingerprint != replace(delivery, corrections=()).fingerprint


def test_a_dropped_or_moved_row_is_kept_as_it_stood(correct):
    dropped = correct({"row": 2}, "persons", 12345, drop=True, role="residents")
    moved = correct({"row": 2}, "east", dropped.superseded["east"][0], 2_700_000, role="residents")
    assert moved.superseded[["east", "north", "persons"]].to_numpy().tolist() == [[2600010.5, 1200020, 12345]]
    assert correct(add={"east": 2600500, "north": 1200500, "persons": 80}, role="residents").superseded.empty


def test_a_row_is_added_until_the_source_has_it(correct):
    row = {"from_point": "B", "to_point": "C", "kind": "freight", "trains": 5}
    delivery = correct(add=row)
    (added,) = delivery.table.query("corrected").itertuples()
    assert (added.file, added.row, added.trains, added.geometry) == ("corrections.toml", 1, 5, None)
    assert math.isnan(added.gross_tonnes)
    assert "exists now (clean.csv, row 3)" in correct(add=row | {"to_point": "A"}).findings[0].message


def test_a_corrected_stretch_is_as_if_its_file_had_held_it(correct):
    frame = pd.DataFrame({"road": ["A1"], "aadt": 5000})
    added = correct(add={"road": "A2", "water_distance": 50}, role="road_attributes", frame=frame).table.iloc[1]
    assert added[["restraint", "tunnel", "segment", "slope"]].isna().all()
    assert added["water_distance"] == "30-100"
    with pytest.raises(DataError, match="not known: 'steep'"):
        correct({"road": "A1"}, "slope", "", "steep", role="road_attributes", frame=frame)


def test_an_added_road_gets_a_key_and_no_empty_type(correct):
    frame = pd.DataFrame({"id": ["a"], "road": "A1", "name": "Au", "WKT": TRAFFIC["WKT"][0]})
    row = {"road": "A2", "geometry": "LINESTRING (2600000 1201000, 2601000 1201000)"}
    table = correct(add=row, role="road_axes", frame=frame).table.set_index("road")
    assert table.loc["A2", "line_id"].startswith("A2-")
    assert table.loc["A2", ["road_type", "tunnel", "km_posts"]].isna().all()
    assert table.loc["A1", ["line_id", "place"]].tolist() == ["a", "A1 Au"]


def test_added_people_are_a_point(correct):
    delivery = correct(add={"east": 2600500, "north": 1200500, "persons": 80}, role="residents")
    assert delivery.table.query("corrected")[["persons", "cell_size_m"]].to_numpy().tolist() == [[80, 0]]


@pytest.mark.parametrize(
    ("where", "words"),
    [
        (THERE, "'trains' is now 3000, not 2900 (clean.csv, row 2)"),
        ({"from_point": "Z"}, 'no row has { from_point = "Z" }'),
    ],
)
def test_one_that_no_longer_matches_is_told_and_not_applied(correct, where, words):
    delivery = correct(where, "trains", 2900, 1)
    (finding,) = delivery.findings
    assert (finding.check, finding.severity, delivery.corrections) == ("correction_expired", "warning", ())
    assert words in finding.message
    assert by_row(delivery, "trains") == [3000, 1000, 60307]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"where": THERE, "column": "train", "expected": 1, "value": 2}, "Did you mean 'trains'"),
        ({"where": THERE, "column": "trains", "expected": 3000, "value": "many"}, "no number: 'many'"),
        ({"where": THERE, "column": "trains", "value": 2}, "add `expected`"),
        ({"where": THERE, "drop": True}, "add `column`, `expected`"),
        ({"where": THERE, "column": "trains", "expected": 1}, "exactly one of"),
        ({"add": {"from_point": "X", "to_point": "Y"}}, "'kind' needs a value"),
    ],
)
def test_a_wrong_correction_gets_one_message(correct, keys, words):
    with pytest.raises(UsageError, match=f"corrections.toml, correction.1: .*{words}"):
        correct(**keys)


def test_a_pasted_correction_must_be_signed():
    text = format_correction("stations", {"name": 'a "b"\n\\ 🚆'}, "boardings_per_day", math.nan, 0.1 + 0.2)
    with pytest.raises(UsageError, match=r"correction\.1\.author: .*still the placeholder"):
        parse_section(CorrectionsFile, tomllib.loads(text), "corrections.toml")
    (signed,) = sign_correction(text)
    assert (signed.where, signed.expected, signed.value) == ({"name": 'a "b"\n\\ 🚆'}, "", 0.1 + 0.2)
