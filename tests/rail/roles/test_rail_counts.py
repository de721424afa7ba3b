import json
from pathlib import Path

import pandas as pd
import pytest

from rescreen.config.reading import ReadOptions
from rescreen.errors import DataError
from rescreen.sources.read import read_source
from tests.support.deliveries import TABLES, TRAFFIC
from tests.support.saving import WAYS, assert_reads_as_saved, read_file, save_table

pytestmark = pytest.mark.long
PUBLISHED = Path(__file__).parents[2] / "published"


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("role", TABLES)
def test_files_as_people_save_them(role, way, tmp_path):
    assert_reads_as_saved(role, TABLES[role], way, tmp_path)


def test_todays_field_names_of_sbb(tmp_path):
    line = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[7.4, 46.9], [7.5, 47.0]]}}
    record = {"pid_abschnitt": "SBB_A_B", "strecke_nummer": 7.0, "bp_von_abschnitt": "A", "bp_bis_abschnitt": "B"}
    record |= {"geschaeftscode": "Gueterverkehr", "gesamtbelastung_bruttotonnen": 9e5, "verbindung": line}
    records = [
        record | {"jahr": f"{year}-01-01", "in_richtung": forward, "anzahl_zuege": year}
        for year in (2025, 2021)
        for forward in ("true", "false")
    ]
    (tmp_path / "zugzahlen").write_text(json.dumps(records))
    delivery = read_file("rail_traffic", tmp_path / "zugzahlen")
    assert (delivery.year, delivery.totals) == (2025, {"trains": 4050, "gross_tonnes": 1.8e6})
    there, back = delivery.table.itertuples()
    assert (there.from_point, back.from_point, there.line, there.kind) == ("A", "B", "7", "freight")
    assert there.geometry == back.geometry.reverse()


def test_an_empty_freight_value_is_not_zero(tmp_path):
    table = read_file("rail_traffic", save_table(TRAFFIC.assign(Bruttotonnen=[None, 5, 6]), tmp_path)).table
    assert table.set_index("row")["gross_tonnes"].isna().to_dict() == {2: True, 3: False, 4: False}


def test_several_files_are_joined_only_where_the_role_allows_it(tmp_path):
    files = {way: save_table(part, tmp_path, way) for way, part in (("clean", TRAFFIC[:1]), ("utf16", TRAFFIC[1:]))}
    joined = read_source("rail_traffic", files, ReadOptions(), "EPSG:2056")
    assert joined.content_key == read_file("rail_traffic", save_table(TRAFFIC, tmp_path, "cp1252")).content_key
    with pytest.raises(DataError, match="takes one file, but got clean, utf16"):
        read_source("stations", files, ReadOptions(), "EPSG:2056")


def test_published_series():
    accidents = read_file("rail_accidents", PUBLISHED / "rail-accidents-1976-2018.csv")
    plain = pd.read_csv(PUBLISHED / "rail-accidents-1976-2018.csv")
    assert accidents.totals == pytest.approx(plain[list(accidents.totals)].sum().to_dict())
    releases = read_file("rail_releases", PUBLISHED / "rail-releases-1976-2018.csv").table
    assert (accidents.year, len(releases), releases["date"][0]) == (2018, 7, pd.Timestamp(1984, 6, 4))


def test_real_train_counts(real_data):
    table = read_file("rail_traffic", real_data / "sbb/2020-11/zugzahlen.csv").table
    sections = table.groupby([table[["from_point", "to_point"]].apply(sorted, axis=1).map(tuple)])["geometry"].first()
    assert (len(table), len(sections), sections.count()) == (5_073, 1_316, 1_304)
    assert sum(line.length for line in sections.dropna()) == pytest.approx(2_922e3, abs=1e3)


def test_real_older_train_counts_are_blocked(real_data):
    with pytest.raises(DataError, match="older layout, which has no freight"):
        read_file("rail_traffic", real_data / "sbb/2019-08/zugzahlen.csv")


@pytest.mark.parametrize(
    ("folder", "options", "year", "aarau"),
    [("2020-04", {}, 2018, 37_900), ("2025-01", {}, 2023, 37_700), ("2025-01", {"year": 2018}, 2018, 37_900)],
)
def test_real_passenger_counts(real_data, folder, options, year, aarau):
    delivery = read_file("stations", real_data / f"sbb/{folder}/passagierfrequenz.csv", **options)
    (station,) = delivery.table.query("code == 'AA'").itertuples()
    assert (delivery.year, station.boardings_per_day) == (year, aarau)
    assert (station.east, station.north) == pytest.approx((2_646_250, 1_249_130), abs=20)


@pytest.mark.parametrize(("share", "told"), [(0.9, []), (0.4, ["2025 has only 40% of the trains of 2024"])])
def test_a_latest_year_that_is_far_smaller_is_doubted(share, told, tmp_path):
    whole = TRAFFIC.assign(year=2024)
    table = pd.concat([whole, whole.assign(year=2025, Züge=whole["Züge"] * share)])
    findings = read_file("rail_traffic", save_table(table, tmp_path)).findings
    assert [one.message.partition(",")[0] for one in findings if one.check == "year_incomplete"] == told
