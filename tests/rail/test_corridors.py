"""Corridors: which lines are neighbours, and what adding them up does to colours and totals."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.network.alongside import pair_alongside
from rescreen.rail.mode import MODE
from rescreen.release.computing import stages, tiles
from rescreen.screening.changes import Change
from rescreen.screening.mode import Inputs, Surroundings
from tests.support.rail import NORTH, draw_line, locate, make_elements, make_traffic, read_inputs, screen_rail

RELEASES = ["petrol_releases", "propane_releases", "chlorine_releases"]


def make_double_line(apart_km=0.02, **columns):
    """P–Q, and beside it R–S, with the same traffic."""
    lines = [draw_line((0, north), (1, north)) for north in (0, 0, apart_km, apart_km)]
    return make_traffic(["PQ", "RS"]).assign(geometry=lines, **columns)


def screen_pair(parameters, **columns):
    elements = make_elements(2, residents_0_50=3000.0, residents_50_250=3000.0, neighbours=["e1", "e0"], **columns)
    return MODE.screen(elements, Surroundings({}, parameters))


@pytest.mark.parametrize("turn", [0, 37, 90, 200])
def test_a_line_is_alongside_if_it_crosses_the_perpendicular_near_by_and_at_a_small_angle(parameters, turn):
    lines = [
        [(0, 29), (100, 29)],
        [(0, -31), (100, -31)],  # too far
        [(0, -18), (100, 38)],  # at 29°
        [(0, -21), (100, 41)],  # at 32°
        [(100, 0), (200, 0)],  # it only carries on
        [(0, -5), (49, -5)],  # it ends before the midpoint
        [(100, -20), (50, -20), (0, -20)],  # drawn the other way, with a vertex on the perpendicular
    ]
    own, *others = (
        shapely.affinity.rotate(shapely.LineString(xy), turn, (0, 0)) for xy in [[(0, 0), (100, 0)], *lines]
    )
    pairs = pair_alongside(np.array([own]), np.array(others), parameters)
    assert pairs["line"].tolist() == [2, 6, 0]
    assert pairs["offset_m"].tolist() == pytest.approx([10, 20, 29])


def test_a_corridor_has_the_curve_of_one_line_with_all_its_traffic_but_counts_no_death_twice(parameters):
    traffic = {"petrol_tonnes": [1e5, 3e5], "chlorine_tonnes": [5e3, 0.0], "passenger_trains_per_day": [50.0, 200.0]}
    corridor, apart = (screen_pair(parameters.replace({"rail.corridors": on}), **traffic) for on in (True, False))
    summed = {name: sum(values) for name, values in traffic.items()} | {"propane_tonnes": 120_000.0}
    single = screen_pair(parameters.replace({"rail.corridors": False}), **summed)
    assert corridor.results["exceedance"].tolist() == pytest.approx(single.results["exceedance"].tolist())
    pd.testing.assert_frame_equal(corridor.curves, single.curves, atol=0, rtol=1e-12)
    assert corridor.results[[*RELEASES, "expected_deaths"]].equals(apart.results[[*RELEASES, "expected_deaths"]])
    assert corridor.results["corridor_petrol_releases"].tolist() == [apart.results["petrol_releases"].sum()] * 2
    assert corridor.results["corridor_trains_per_day"].tolist() == [250, 250]


@pytest.mark.parametrize("gap", ["petrol_tonnes", "passenger_trains_per_day", "absent"])
def test_beside_unknown_traffic_no_element_is_green_but_a_worse_colour_stands(parameters, gap):
    elements = make_elements(4, residents_0_50=[0, 1e5, 0, 0], neighbours=["e2", "e2", "", ""], chlorine_tonnes=0.0)
    elements = elements.assign(passenger_trains_per_day=0.0)
    known = MODE.screen(elements, Surroundings({}, parameters)).results["colour"]
    elements.loc[2, gap] = np.nan
    results = MODE.screen(elements.drop(2) if gap == "absent" else elements, Surroundings({}, parameters)).results
    assert known[0] == known[3] == "green" != known[1]
    assert results["colour"][[0, 3]].tolist() == ["unknown", "green"]
    assert results["colour"][1] not in ("green", "unknown") and results["colour_at_most"][1] == "red"
    assert results["flag_unknown_neighbour"][[0, 1, 3]].tolist() == [True, True, False]


def test_a_neighbour_that_only_lacks_its_people_still_adds_its_traffic(parameters):
    results = screen_pair(parameters, unknown_reason=["", "no residents"]).results
    assert results["corridor_trains_per_day"][0] == 300 and not results["flag_unknown_neighbour"][0]


def test_a_tunnel_is_no_neighbour_of_an_open_line(parameters):
    assert screen_pair(parameters, tunnel=[True, False]).results["neighbours"].tolist() == ["", ""]
    assert screen_pair(parameters, tunnel=True).results["neighbours"].tolist() == ["e1", "e0"]


def test_a_neighbour_beyond_the_area_counts_but_is_not_published(tmp_path):
    whole = screen_rail(tmp_path, rail_traffic=make_double_line()).elements
    area = (*locate(-1, -1), *locate(2, 0.01))
    half = screen_rail(tmp_path, None, (), area, rail_traffic=make_double_line()).elements
    assert len(half) == 10 and half["neighbours"][0] == "R-S_0001"
    assert half["exceedance"].tolist() == whole["exceedance"][:10].tolist()
    assert half["corridor_petrol_releases"].tolist() == pytest.approx((2 * half["petrol_releases"]).tolist())
    assert not half["flags"].str.contains("parallel_track").any()


def test_headroom_and_scenarios_are_those_of_the_corridor(tmp_path, parameters):
    layer = screen_rail(tmp_path, rail_traffic=make_double_line())
    element, surroundings = layer.elements.iloc[[0]], Surroundings({}, parameters)
    scenarios = MODE.method.list_scenarios(element, surroundings, 0)
    closing = layer.curves[(layer.curves["element_id"] == "P-Q_0001") & (layer.curves["curve"] == "people_all")]
    severe = closing[closing["extent"] > 0].iloc[-1]
    assert scenarios["frequency"][scenarios["extent"] >= severe["extent"]].sum() == pytest.approx(severe["frequency"])
    people = layer.elements.filter(regex=r"^(residents|jobs)_\d")
    for share, stays in ((0.99, True), (1.01, False)):
        grown = layer.elements.assign(**people * share * element["headroom_people"].item())
        assert (MODE.screen(grown, surroundings).results["colour"][0] == element["colour"].item()) == stays


def test_a_change_on_one_line_moves_the_colour_of_its_neighbour(tmp_path):
    inputs = read_inputs(tmp_path, rail_traffic=make_double_line())
    change = Change("rail", place="Rtown – Stown", scale={"chlorine_tonnes": 1e4})
    before, after = (
        stages.compute_layers(replace(inputs, changes=one))["rail"].elements.iloc[0] for one in ((), (change,))
    )
    assert before["place"] == "Ptown – Qtown" and before["colour"] == "green" != after["colour"]
    assert before["expected_deaths"] == after["expected_deaths"]


def test_a_tile_sees_the_neighbours_in_the_next(tmp_path):
    inputs = read_inputs(tmp_path, rail_traffic=make_double_line(-0.02))
    network = stages.add_attributes(MODE, inputs)
    arguments = "rail", pd.DataFrame(network.elements), stages.gather_surroundings(MODE, network, inputs)
    cut = list(tiles.cut_tiles(stages.screen_elements, *arguments, 1000))
    assert NORTH % 1000 == 0 and [len(tile.own) for tile in cut] == [10, 10]
    joined = tiles.join_tiles(network.elements, map(tiles.run_tile, cut))
    assert joined.results.equals(stages.screen_elements(*arguments).results)


def test_a_table_can_name_neighbours(tmp_path, parameters):
    path = tmp_path / "elements.csv"
    make_elements(3, neighbours=["e1; e2", "e0", ""]).to_csv(path, index=False)
    elements = MODE.table.read_elements(path, Inputs({}, parameters)).elements
    assert MODE.screen(elements, Surroundings({}, parameters)).results["corridor_trains_per_day"].tolist() == [
        450,
        300,
        150,
    ]
