import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.errors import UsageError
from rescreen.outputs.report import render_comparison_page
from rescreen.outputs.text.comparison import render_comparison
from rescreen.questions.explain.trace import find_corrections
from rescreen.release.comparing.compare import compare
from tests.support.workspaces import add_config, edit_table, make_valley, replace_text, scale_column, screen_workspace

pytestmark = pytest.mark.long


@pytest.fixture
def valley(tmp_path):
    return make_valley(tmp_path)


def get_deaths(side):
    return side.elements["rail"]["expected_deaths"].to_numpy()


def assert_parts_sum(comparison):
    summary = comparison.summary
    assert math.fsum(summary.causes.values()) == summary.total_change
    assert summary.total_change == pytest.approx(summary.deaths_after - summary.deaths_before, rel=1e-9)
    for table in comparison.elements.values():
        assert table.filter(like="cause_").sum(axis=1).to_numpy() == pytest.approx(table["change"], abs=1e-20)


def test_one_role_gets_the_whole_change_and_another_mode_none(tmp_path):
    before = screen_workspace(make_valley(tmp_path, road_traffic="road-traffic"))
    scale_column(tmp_path / "stations.csv", "boardings_per_day", 2)
    comparison = compare(before, screen_workspace(tmp_path))
    assert comparison.summary.causes == {"stations": comparison.summary.total_change}
    assert comparison.summary.total_change > 0
    assert comparison.summary.modes["road"].total_change == 0
    assert [(one.kind, one.name) for one in comparison.summary.inputs] == [("source", "stations")]
    assert_parts_sum(comparison)


def test_two_roles_get_what_four_runs_give_by_hand(valley):
    neither = screen_workspace(valley)
    residents = (valley / "residents.csv").read_bytes()
    scale_column(valley / "residents.csv", "persons", 2)
    people = screen_workspace(valley)
    scale_column(valley / "trains.csv", "gross_tonnes", 3)
    both = screen_workspace(valley)
    (valley / "residents.csv").write_bytes(residents)
    goods = screen_workspace(valley)

    comparison = compare(neither, both)
    a, p, g, b = map(get_deaths, [neither, people, goods, both])
    table = comparison.elements["rail"]
    assert table["cause_residents"].to_numpy() == pytest.approx((p - a + b - g) / 2, rel=1e-12, abs=1e-22)
    assert table["cause_rail_traffic"].to_numpy() == pytest.approx((g - a + b - p) / 2, rel=1e-12, abs=1e-22)
    assert comparison.summary.approximation is None
    assert_parts_sum(comparison)
    back = compare(both, neither).summary.causes
    assert back == pytest.approx({cause: -part for cause, part in comparison.summary.causes.items()}, abs=1e-18)


def test_added_removed_and_unknown_elements_have_their_own_parts(valley):
    area = "area = [2640000, 1220000, 2647000, 1225000]"
    replace_text(valley / "rescreen.toml", "[sources.rail_traffic]", f"{area}\n[sources.rail_traffic]")
    before = screen_workspace(valley)
    replace_text(valley / "rescreen.toml", area, "area = [2642000, 1220000, 2650000, 1225000]")
    edit_table(valley / "residents.csv", lambda table: table[table["east"] > 2643000])
    after = screen_workspace(valley)

    comparison = compare(before, after)
    old, new, causes = before.elements["rail"], after.elements["rail"], comparison.summary.causes
    now_unknown = old["element_id"].isin(new["element_id"][new["colour"] == "unknown"])
    assert now_unknown.any()
    assert "km are unknown, and their risk is not counted" in render_comparison(comparison.summary)
    assert causes["unknown"] == pytest.approx(-old["expected_deaths"][now_unknown].sum(), abs=1e-20)
    assert causes["removed"] == pytest.approx(-old["expected_deaths"][old["east"] < 2642000].sum(), abs=1e-20)
    assert causes["added"] == pytest.approx(new["expected_deaths"][new["east"] > 2647000].sum(), abs=1e-20)
    assert_parts_sum(comparison)


def test_renamed_and_redrawn_line_is_matched_by_place(valley):
    def shift(table):
        moved = shapely.transform(shapely.from_wkt(table["geometry"]), lambda points: points + np.array([0, 20]))
        return table.assign(geometry=shapely.to_wkt(moved)).replace({"UNT": "AAA", "OBE": "BBB"})

    before = screen_workspace(valley)
    edit_table(valley / "trains.csv", shift)
    scale_column(valley / "residents.csv", "persons", 1.5)
    after = screen_workspace(valley)
    assert not set(before.elements["rail"]["element_id"]) & set(after.elements["rail"]["element_id"])

    comparison = compare(before, after)
    assert set(comparison.summary.causes) == {"rail_traffic", "residents"}
    assert comparison.summary.approximation is None
    old = before.elements["rail"].set_index("element_id").loc[comparison.elements["rail"]["element_id_before"]]
    assert comparison.elements["rail"]["east"].to_numpy() == pytest.approx(old["east"].to_numpy(), abs=0.01)
    assert_parts_sum(comparison)


def test_what_an_earlier_program_computed_differently_is_its_own_cause(valley):
    before = screen_workspace(valley)
    add_config(valley, "[parameters.rail]\ndangerous_share = 0.16")
    after = screen_workspace(valley)
    recipe = before.manifest.recipe.model_copy(update={"program": "0" * 64})
    wrong = before.elements["rail"].assign(expected_deaths=get_deaths(before) / 4)
    earlier = replace(before, manifest=before.manifest.model_copy(update={"recipe": recipe}), elements={"rail": wrong})

    summary = compare(earlier, after).summary
    total = get_deaths(before).sum()
    assert summary.causes == pytest.approx({"parameters": total, "program": 0.75 * total}, rel=1e-9)
    text = render_comparison(summary)
    assert "parameter rail.dangerous_share" in text
    assert "Indicative" in text


def test_new_area_is_not_laid_on_a_source(valley):
    before = screen_workspace(valley)
    scale_column(valley / "stations.csv", "boardings_per_day", 2)
    whole = compare(before, screen_workspace(valley)).elements["rail"].set_index("element_id")
    area = "area = [2644000, 1220000, 2647000, 1225000]"
    replace_text(valley / "rescreen.toml", "[sources.rail_traffic]", f"{area}\n[sources.rail_traffic]")
    kept = compare(before, screen_workspace(valley)).elements["rail"].dropna(subset="colour_after")
    assert not kept["cause_settings"].any()
    assert kept["cause_stations"].tolist() == whole["cause_stations"][kept["element_id"]].tolist()


def test_stricter_line_is_not_blamed_on_a_few_more_residents(valley):
    before = screen_workspace(valley)
    add_config(valley, "[parameters.criteria]\nline_frequency = 1e-10")
    assert "mainly through parameters" in render_comparison(compare(before, screen_workspace(valley)).summary)
    scale_column(valley / "residents.csv", "persons", 1.01)
    text = render_comparison(compare(before, screen_workspace(valley)).summary)
    assert "→ red" in text
    assert "mainly through residents" not in text


def test_explanation_lists_a_dropped_row_although_nothing_links_to_it(valley):
    (valley / "corrections.toml").write_text(
        '[[correction]]\nrole = "stations"\nwhere = { code = "MUS" }\ncolumn = "code"\nexpected = "MUS"\n'
        'drop = true\nauthor = "Risk office"\nreason = "Closed"\n'
    )
    [found] = find_corrections(screen_workspace(valley).inputs, {})
    assert (found["reason"], found["certain"]) == ("Closed", False)


def test_correction_is_named_by_its_number_in_the_file(valley):
    made = '[[correction]]\nrole = "{}"\nwhere = {{ row = 2 }}\ncolumn = "{}"\nexpected = 1\nvalue = 2\n'
    made += 'author = "Risk office"\nreason = "A trial"\n'
    (valley / "corrections.toml").write_text(made.format("residents", "persons") + made.format("stations", "x"))
    with pytest.raises(UsageError, match=r"correction\.2: stations has no column"):
        screen_workspace(valley)


def test_new_mode_counts_as_added(valley):
    before = screen_workspace(valley)
    add_config(valley, '[sources.road_traffic]\nlocation = "road-traffic.csv"')
    after = screen_workspace(valley)
    comparison = compare(before, after)
    assert comparison.summary.causes["added"] == pytest.approx(after.elements["road"]["expected_deaths"].sum())
    assert compare(after, before).summary.modes["road"].removed_km == comparison.summary.modes["road"].added_km
    assert_parts_sum(comparison)


def test_actualisation_tables_give_source_classes_and_old_against_new(demo_workspace):
    tables = demo_workspace / "releases/0002/tables"
    sources = pd.read_csv(tables / "actualisation_sources.csv").set_index(["mode", "attribute"])
    petrol = sources.loc["rail", "petrol_tonnes"]
    assert "dangerous-goods.csv (2025)" in petrol["source_before"]
    assert "dangerous-goods.csv (2026)" in petrol["source_now"]
    assert petrol["mean_now"] - petrol["mean_before"] == pytest.approx(0.15 * 420_000)
    classes = pd.read_csv(tables / "actualisation_classes.csv").query("mode == 'rail'")
    km = pd.read_csv(tables.parent / "rail.csv")["length_m"].sum() / 1000
    assert classes.groupby("attribute")[["km_before", "km_now"]].sum().to_numpy() == pytest.approx(km, abs=0.005)


def test_a_comparison_says_where_water_was_not_assessed(valley):
    side = screen_workspace(valley)
    summary, rail = compare(side, side).summary, side.elements["rail"]
    km = rail["length_m"][rail["colour"] != "unknown"].sum() / 1000
    assert summary.modes["rail"].people_only_km == pytest.approx(km, abs=0.001)
    assert f"On {km:.1f} km the colour speaks for people only" in render_comparison(summary)
    assert "the colours speak for people only" in render_comparison_page(summary).partition('id="people-only"')[2]
