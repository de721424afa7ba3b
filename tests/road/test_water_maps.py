"""A synthetic road, river, height model and wells: from the maps to colours, the survey and the causes."""

import numpy as np
import pandas as pd
import pytest

from rescreen.config.approval import Approval
from rescreen.outputs.tables.frames import write_csv
from rescreen.outputs.text.comparison import render_comparison
from rescreen.release.comparing.compare import compare
from rescreen.release.computing.stages import compute_layers
from rescreen.release.gates import History, list_holds
from rescreen.risk.harms import Harm
from tests.support.water import EAST, make_canton
from tests.support.workspaces import add_config, edit_table, scale_column, screen_workspace


def at(screening, east_m, line="A"):
    elements = screening.elements["road"].query("line_id == @line")
    return elements.loc[(elements["east"] - EAST - east_m).abs().idxmin()]


@pytest.fixture(scope="module")
def unsurveyed(tmp_path_factory):
    return screen_workspace(make_canton(tmp_path_factory.mktemp("canton")))


def test_the_maps_give_the_inputs_as_estimates_and_leave_the_drainage_open(unsurveyed):
    row = at(unsurveyed, 450)
    assert row[["water_distance", "terrain", "slope", "wells"]].tolist() == ["30-100", "falling", "5-10", "no"]
    assert {"water_distance", "terrain", "slope", "wells"} <= set(row["estimated"].split(", "))
    assert row[["drainage", "basin", "flow_direction"]].isna().all()
    assert row["to_survey"].startswith("drainage")
    assert at(unsurveyed, 2450)[["wells", "well_yield_0_100", "colour_at_most"]].tolist() == ["yes", 3000, "red"]


def test_with_its_drainage_a_canton_gets_all_three_harms_as_if_it_had_typed_them(tmp_path):
    stated = {"road": "A", "drainage": "shoulder", "flow_direction": "towards_wells"}
    mapped = screen_workspace(make_canton(tmp_path / "maps", [stated]))
    by_hand = stated | {"terrain": "falling", "water_distance": 50, "slope": 5.7, "wells": "no"}
    typed = screen_workspace(make_canton(tmp_path / "typed", [by_hand], maps=()))
    factors = [harm.exceedance_column for harm in Harm]
    assert at(mapped, 450)[factors].tolist() == at(typed, 450)[factors].tolist()
    assert at(mapped, 450)["exceedance_surface_water"] > 0
    assert mapped.elements["road"].query("line_id == 'A'")[factors].notna().all(axis=None)
    assert at(mapped, 2450)[["colour", "deciding_harm", "nearest_well"]].tolist() == ["red", "groundwater", "Au"]


def test_a_users_own_inputs_win_over_the_maps(tmp_path):
    own = screen_workspace(make_canton(tmp_path, [{"road": "A", "water_distance": 5, "wells": "no"}]))
    assert at(own, 450)[["water_distance", "water_distance_mark"]].tolist() == ["0-10", "measured"]
    assert pd.isna(at(own, 450)["terrain"])  # the map's slope leads to another water
    assert at(own, 2450)["exceedance_groundwater_at_most"] == 0


def test_beyond_the_coverage_nothing_is_far_from_water(tmp_path):
    stated = [{"road": "A", "drainage": "shoulder"}]
    partly = screen_workspace(make_canton(tmp_path, stated, covered_to_m=1600))
    for east_m in (1550, 3450):  # at the edge, and beyond it
        assert at(partly, east_m)[["colour_surface_water", "colour_groundwater"]].tolist() == ["unknown"] * 2
        assert at(partly, east_m)["colour"] != "green"


def test_the_survey_filled_in_is_a_file_of_road_attributes(unsurveyed, tmp_path):
    survey = compute_layers(unsurveyed.inputs)["road"].tables["survey"]
    assert survey["exceedance_at_most"].is_monotonic_decreasing
    assert survey["geometry"].notna().any()
    assert survey["km_from"].notna().any()
    filled = survey.assign(drainage="shoulder", flow_direction="parallel", groundwater_depth=survey.index + 1)
    write_csv(make_canton(tmp_path, filled) / "road_attributes.csv", filled.assign(place="Zürich"))
    surveyed = screen_workspace(tmp_path)
    was, now = (one.elements["road"] for one in (unsurveyed, surveyed))
    assert (now["drainage"].notna() == (was["to_survey"] != "")).all()
    km = now[now["drainage"].notna()].groupby("groundwater_depth")["length_m"].sum().round()
    assert km.tolist() == survey["length_m"].tolist()
    assert (now["to_survey"] == "").all()
    assert not surveyed.inputs.deliveries["road_attributes"].findings


@pytest.mark.slow
def test_a_comparison_names_the_cause_of_each_change_of_a_water_colour(tmp_path):
    stated = [{"road": "A", "drainage": "shoulder", "flow_direction": "towards_wells"}]
    before = screen_workspace(make_canton(tmp_path, stated))
    scale_column(tmp_path / "road_traffic.csv", "aadt", 1.1)
    scale_column(tmp_path / "residents.csv", "persons", 1.5)
    edit_table(tmp_path / "wells.csv", lambda wells: wells.assign(east=wells["east"] + 1000))
    after = screen_workspace(tmp_path)
    summary = compare(before, after).summary
    changes = [one for one in summary.modes["road"].harms[Harm.GROUNDWATER].changes if one.place == "A"]
    assert {(one.colour_before, one.colour_after, one.cause) for one in changes} == {
        ("red", "green", "wells"),
        ("green", "red", "wells"),
    }
    assert all(one.causes["residents"] == 0 for one in changes)
    assert summary.causes["wells"] == 0  # expected deaths cannot tell
    assert {one.cause for one in summary.list_changed_places("road") if one.worst.colour_after == "red"} == {"wells"}
    assert "green → red" in render_comparison(summary)


@pytest.mark.slow
def test_the_parts_of_a_change_are_those_of_the_logarithm(tmp_path):
    stated = [{"road": "A", "drainage": "shoulder", "flow_direction": "towards_wells"}]
    before = screen_workspace(make_canton(tmp_path, stated))
    scale_column(tmp_path / "road_traffic.csv", "aadt", 5)
    add_config(tmp_path, '[parameters]\n"road.dangerous_share" = 0.16')
    summary = compare(before, screen_workspace(tmp_path)).summary
    [change] = [one for one in summary.modes["road"].harms[Harm.SURFACE_WATER].changes if one.place == "A"]
    assert change.causes == pytest.approx({"road_traffic": np.log10(5), "parameters": np.log10(2)})
    assert change.cause == "road_traffic"


def test_a_stretch_that_is_red_for_groundwater_is_held_when_it_turns_red_for_surface_water(tmp_path):
    stated = {"road": "A", "km_from": 2.4, "km_to": 2.5, "drainage": "shoulder", "flow_direction": "parallel"}
    worse = stated | {"water_distance": 5, "terrain": "falling", "slope": 30, "accident_factor": 10}
    before, after = (screen_workspace(make_canton(tmp_path / str(n), [one])) for n, one in enumerate((stated, worse)))
    assert [at(one, 2450)["colour"] for one in (before, after)] == ["red", "red"]
    assert any("turned red" in reason for reason in list_holds(Approval(), after, History(before)))
