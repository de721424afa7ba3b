"""The tables of old and new, and the baseline, between releases that do not follow each other."""

import json
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from rescreen.errors import UsageError
from rescreen.release.comparing.actualisation import count_classes, count_speeds
from rescreen.release.comparing.classes import Classes
from rescreen.screening.mode import Column
from tests.support.releases import publish
from tests.support.workspaces import add_config, make_valley, replace_text, scale_column

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    """Twice the residents in release 2, and then only another parameter in release 3."""
    folder = make_valley(tmp_path_factory.mktemp("valley"), 'language = "de"\nbaseline = 1', rail_switches="switches")
    publish(folder)
    scale_column(folder / "residents.csv", "persons", 2)
    add_config(folder, "[approval]\nsource_change = false\ndeaths_change = false\nturned_red = false")
    publish(folder)
    add_config(folder, '[parameters]\n"rail.dangerous_share" = 0.1')
    publish(folder)
    return folder


def select(table, **values):
    table = pd.DataFrame(table)
    return table[(table[list(values)] == pd.Series(values)).all(axis=1)]


def test_diff_gives_the_tables_for_any_pair(cli, valley, tmp_path):
    run = cli("-C", valley, "diff", 1, 3, "--json", "--tables", tmp_path / "tables.xlsx")
    [row] = select(run.json["tables"]["sources"], attribute="residents_50_250").itertuples()
    assert row.mean_now == pytest.approx(2 * row.mean_before)
    classes = pd.read_excel(tmp_path / "tables.xlsx", "actualisation_classes")
    colours = select(classes, attribute="colour").set_index("class")
    assert list(colours.index)[:5] == ["green", "yellow", "orange", "red", "unknown"]
    for when, number in (("km_before", 1), ("km_now", 3)):
        elements = pd.read_parquet(valley / f"releases/000{number}/rail.parquet")
        assert colours[when]["green"] == pytest.approx(
            elements["length_m"][elements["colour"] == "green"].sum() / 1e3, abs=1e-3
        )
    assert cli("-C", valley, "diff", 1, 3, "--tables", valley / "releases/0001/more").status == 2


def test_the_history_gives_each_value_with_its_releases(valley):
    history = pd.read_csv(valley / "releases/0003/tables/actualisation_history.csv")
    names = ["value", "mark", "first_release", "last_release"]
    share = select(history, name="rail.dangerous_share")[names].to_numpy().tolist()
    assert share == [["0.08", "derived", 1, 2], ["0.1", "supplied", 3, 3]]
    others = history[history["name"] != "rail.dangerous_share"]
    assert (set(others["first_release"]), set(others["last_release"])) == ({1}, {3})
    assert "rail.trend_factor" in set(others["name"])


def test_every_release_also_compares_with_the_baseline(valley):
    release = valley / "releases/0003"
    assert set(json.loads((release / "comparison.json").read_bytes())["causes"]) == {"parameters"}
    assert set(json.loads((release / "baseline/comparison.json").read_bytes())["causes"]) == {"parameters", "residents"}
    [row] = select(pd.read_csv(release / "tables/baseline_sources.csv"), attribute="residents_50_250").itertuples()
    assert row.mean_now == pytest.approx(2 * row.mean_before)
    assert 'href="./baseline/comparison.html"' in (release / "report.html").read_text("utf-8")


def test_a_baseline_that_is_not_in_force_is_refused(valley):
    replace_text(valley / "rescreen.toml", "baseline = 1", "baseline = 9")
    try:
        with pytest.raises(UsageError, match="baseline: release 9 is not in force"):
            publish(valley)
    finally:
        replace_text(valley / "rescreen.toml", "baseline = 9", "baseline = 1")


def test_the_geopackage_has_earlier_colours_causes_points_and_a_style_that_counts_as_the_tables_do(valley):
    path = valley / "releases/0003/results.gpkg"
    found = gpd.read_file(path, layer="rail")
    for name, number in (("colour_before", 2), ("colour_baseline", 1)):
        assert found[name].tolist() == pd.read_parquet(valley / f"releases/000{number}/rail.parquet")["colour"].tolist()
    assert found["cause_parameters"].tolist() == found["change"].tolist()
    assert found["cause_residents_since_baseline"].sum() > 0
    assert len(gpd.read_file(path, layer="rail_switches")) == len(pd.read_csv(valley / "switches.csv"))
    assert len(gpd.read_file(path, layer="rail_stations")) == len(pd.read_csv(valley / "stations.csv"))
    classes = pd.read_csv(valley / "releases/0003/tables/actualisation_classes.csv")
    with closing(sqlite3.connect(path)) as database:
        styles = dict(database.execute("SELECT styleName, styleQML FROM layer_styles WHERE f_table_name = 'rail'"))
        assert {"change", "change_since_baseline", "colour_before", "speed_kmh"} < set(styles)
        for name in ("residents_50_250", "switch_class"):  # QGIS's expressions are SQL
            expression = ElementTree.fromstring(styles[name]).find("renderer-v2").get("attr")
            km = dict(database.execute(f"SELECT {expression}, sum(length_m) / 1000 FROM rail GROUP BY 1"))
            expected = select(classes, attribute=name)["km_now"].tolist()
            assert [km.get(at, 0) for at in range(len(expected))] == pytest.approx(expected, abs=1e-3)


def test_speeds_are_counted_in_the_methods_classes_with_their_distribution():
    speeds = {"speed_min_kmh": [55, 55, 80, None], "speed_mean_kmh": [71.25, 71.25, 100, None]}
    now = pd.DataFrame(speeds).assign(speed_max_kmh=[80, 80, 120, None], speed_kmh=[70, 70, 100, None], length_m=100)
    rows = pd.DataFrame(count_classes("speed_kmh", Column("Speed"), {"now": now}))
    assert rows["class"].tolist() == ["30", "40", "50", "60", "70", "80", "90", "100", "no value"]
    assert rows["km_now"].tolist() == [0, 0, 0, 0, 0.2, 0, 0, 0.1, 0.1]
    found = [list(row.values()) for row in count_speeds({"before": now[:1], "now": now})]
    assert found == [[55, 71.2, 80, 70, 0.1, 0.2], [80, 100, 120, 100, 0, 0.1]]


def test_a_limit_belongs_to_the_class_below_it_and_counts_are_named_as_counts():
    assert Classes(limits=(10, 25)).place(pd.Series([10, 10.1, 26, np.nan])).tolist() == [0, 1, 2, 3]
    assert Classes(limits=(0.5, 2.5)).labels == ["0", "1–2", "3 or more", "no value"]
