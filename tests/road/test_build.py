from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rescreen.errors import DataError
from rescreen.release.computing.stages import compute_layers
from rescreen.reuse import MemoryCache
from rescreen.road.kilometres import find_km
from rescreen.road.mode import MODE
from tests.support.road import PUBLISHED
from tests.support.road_network import EAST, NORTH, TABLES, draw_box, draw_line, make_inputs, place

pytestmark = pytest.mark.long


@pytest.fixture
def build(tmp_path):
    def run(*options, **changes):
        network = MODE.build_network(make_inputs(tmp_path, *options, **changes))
        return network.elements.set_index("element_id"), network

    return run


def tell(result):
    return "\n".join(map(str, result.findings))


def test_an_element_takes_the_nearest_counter_along_its_own_road(build):
    elements, network = build()
    chosen = elements.loc[["west_0020", "west_0021", "east_0001", "east_0120"]]

    assert elements.groupby("line_id").size().to_dict() == {"cross": 10, "east": 120, "west": 40}
    assert list(chosen["aadt"]) == [40_000, 20_000, 20_000, 20_000]
    assert list(chosen["counter_distance_m"]) == [1450, 1450, 750, 12_650]
    assert list(chosen["aadt_mark"]) == ["measured"] * 3 + ["estimated"]
    assert list(chosen["flag_far_counter"]) == [False] * 3 + [True]
    assert chosen[["heavy_share", "heavy_share_mark"]][:2].to_numpy().tolist() == [[0.1, "measured"], [0.06, "default"]]
    assert elements.loc["cross_0005", "unknown_reason"] == "no traffic value"
    links = network.links[network.links["element_id"] == "west_0021"]
    assert links[["role", "row"]].to_numpy().tolist() == [["road_axes", 2], ["road_counters", 3], ["road_counts", 3]]


def test_counters_that_are_left_out_are_listed(build):
    names = {3: "Nowhere", 4: "Field", 5: "Anschluss Nord", 6: "Tunnel RI Bern", 7: "Uri", 8: "Idle"}
    counters = [{"counter": number, "name": name, **place(8000)} for number, name in names.items()]
    counters[0] |= {"east": None, "north": None}
    counters[1] |= place(8000, 101)
    counts = [{"counter": number, "aadt": 1000 * number} for number in (3, 4, 5, 6, 7, 9)]

    elements, network = build(road_counters=counters, road_counts=counts)

    assert list(network.tables["counters"]["status"]) == [
        *("without coordinates", "far from any axis", *["on a ramp or in one direction only"] * 2),
        *("used", "without counts", "not in the list of counters"),
    ]
    assert set(elements["aadt"].dropna()) == {7000}
    assert "row 2: Counters without coordinates are left out: 3." in tell(network)
    assert "row 3: Counters far from any axis are left out: 4." in tell(network)
    assert "rows 4, 5, 7: Counters that give no traffic for the main carriageway are left out" in tell(network)
    assert "(on a ramp or in one direction only: 5, 6; without counts: 8)" in tell(network)


@pytest.mark.parametrize(("months", "aadt", "mark"), [(6, 30_000, "estimated"), (5, 40_000, "measured")])
def test_half_a_year_is_scaled_by_the_seasonal_pattern(build, months, aadt, mark):
    complete = {f"aadt_{month:02d}": 20_000 if month <= 6 else 60_000 for month in range(1, 13)}
    winter = {f"aadt_{month:02d}": 15_000 for month in range(1, months + 1)} | {"heavy_aadt_02": 750}

    elements, _ = build(road_counts=[{"counter": 1, "aadt": 40_000, **complete}, {"counter": 2, **winter}])

    assert list(elements.loc["west_0036", ["aadt", "aadt_mark"]]) == [aadt, mark]
    assert elements.loc["west_0036", "heavy_share"] == (0.05 if months == 6 else 0.06)


def test_a_count_of_0_is_a_failed_counter(build):
    elements, _ = build(road_counts=[{"counter": 1, "aadt": 0}, {"counter": 2, "aadt": 900, "heavy_aadt": 0}])
    assert list(elements.loc["west_0001", ["aadt", "heavy_share_mark"]]) == [900, "default"]


def test_missing_sources_and_an_empty_area_give_no_result(tmp_path):
    bare = make_inputs(tmp_path, road_counts=None, residents=None)
    layer = compute_layers(bare)["road"]

    assert set(layer.elements["colour"]) == {"unknown"}
    assert "no traffic without road_counts" in tell(layer)
    assert MODE.build_network(replace(make_inputs(tmp_path), area=(0, 0, 1, 1))).elements.empty


def test_kilometres_run_on_over_a_gap_in_an_axis(build):
    parts = "MULTILINESTRING ((2600000 1200000, 2600100 1200000), (2600200 1200000, 2600300 1200000))"
    elements, _ = build(
        road_axes=[{"line_id": "a", "km_from": 5, "geometry": parts}], road_counts=[{"counter": 1, "aadt": 9}]
    )
    assert elements["km"].to_dict() == {"a_0001": 5.05, "a.2_0001": 5.15}


def test_the_accident_factor_is_shrunk_and_stays_1_outside_the_coverage(build):
    places = [*[place(50)] * 18, place(950, 95), place(1060, 5), place(1950), place(1500, 31), place(9000)]
    types = ["motorway"] * 22 + ["main_road"]
    accidents = [{"road_type": kind, **at} for kind, at in zip(types, places, strict=True)]
    weight = 2 * 10.5**2 / (2 * (8.5**2 - 10.5))  # 19 and 2 accidents, where 10.5 are expected of each

    elements, _ = build(road_accidents=accidents)
    stated, _ = build({"road_accidents": {"coverage": draw_box(0, -9, 4000, 9)}}, road_accidents=accidents)

    factors = elements.loc[["west_0005", "west_0015", "west_0025", "east_0049"], "accident_factor"]
    assert list(factors) == pytest.approx([(19 + weight) / (10.5 + weight), (2 + weight) / (10.5 + weight), 1, 1])
    assert list(elements.loc[["west_0005", "west_0025"], "accident_factor_mark"]) == ["estimated", "default"]
    assert stated.loc["west_0025", "accident_factor"] < 0.5


def test_accidents_that_scatter_by_chance_alone_give_1(build):
    elements, _ = build(road_accidents=[{"road_type": 0, **place(east)} for east in (50, 500, 950, 1050, 1950)])
    assert set(elements["accident_factor"]) == {1}


def test_stretches_set_inputs_by_kilometre_line_or_area(build):
    stretches = [
        {"road": "a 1", "lanes": 3},
        {"road": "A1", "km_from": 10.2, "km_to": 10.4, "lanes": 4, "accident_factor": 2},
        {"geometry": draw_line((1000, 80), (1300, 80)), "cross_section": "noise_walls"},
        {"geometry": draw_box(1000, 100, 1100, 600), "aadt": 8000, "road_type": "Hauptstrasse"},
        {"road": "A11", "lanes": 1},
    ]
    elements, network = build(road_attributes=stretches)

    assert list(elements["lanes"]["west_0002":"west_0005"]) == [3, 4, 4, 3]
    assert list(elements["accident_factor_mark"]["west_0002":"west_0003"]) == ["default", "measured"]
    assert list(elements.index[elements["cross_section"] != "open"]) == ["west_0011", "west_0012", "west_0013"]
    assert list(elements.loc["cross_0010", ["aadt", "unknown_reason", "flag_two_way"]]) == [8000, "", False]
    assert elements.loc["cross_0001", "flag_two_way"]
    assert "row 6: No element has its midpoint on this stretch" in tell(network)


def test_of_rival_stretches_the_more_cautious_counts(build):
    rows = [{"road": "N1", "lanes": 3, "side_access": "poor"}, {"road": "A1", "lanes": 4, "side_access": "good"}]
    elements, network = build(road_attributes=rows)
    assert list(elements.loc["west_0001", ["lanes", "side_access"]]) == [4, "poor"]
    assert "rows 2, 3, column 'lanes': These stretches differ on 160 elements" in tell(network)


def test_a_layer_with_a_line_for_each_carriageway_serves_as_it_is(build):
    layer = [
        {"kind": "motorway", "Spuren": 4, "tunnel": "", "geometry": draw_line((0, 6), (2000, 6))},
        {"kind": "motorway", "Spuren": 3, "tunnel": "gallery", "geometry": draw_line((1000, -6), (500, -6))},
        {"kind": "motorway", "Spuren": 1, "tunnel": "", "geometry": draw_line((1500, 6), (1700, 6))},
        {"kind": "ramp", "Spuren": 9, "tunnel": "", "geometry": draw_line((0, 20), (200, 20))},
    ]
    options = {
        "columns": {"lanes": "Spuren"},
        "where": {"kind": "Motorway"},
        "values": {"tunnel": {"": "no", "*": "yes"}},
    }
    elements, _ = build({"road_attributes": options}, road_attributes=layer)

    assert list(elements["lanes"][["west_0001", "west_0008", "west_0016", "west_0021"]]) == [4, 4, 1, 2]
    assert list(elements.loc["west_0008", ["tunnel", "tunnel_mark"]]) == ["no", "measured"]  # open on one side
    with pytest.raises(DataError, match="leaves no row: 'kind' holds motorway, ramp"):
        build({"road_attributes": {"where": {"kind": "trunk"}}}, road_attributes=layer)


def test_shares_that_exceed_1_only_with_the_defaults_make_elements_unknown(tmp_path):
    inputs = make_inputs(tmp_path, road_attributes=[{"road": "A1", "km_from": 10, "km_to": 10.2, "propane_share": 0.5}])
    layer = compute_layers(inputs)["road"]
    at_odds = layer.elements[layer.elements["unknown_reason"] == "its inputs contradict each other"]
    assert list(at_odds["colour"]) == ["unknown"] * 2
    assert "exceeds 1, with the defaults of empty cells. These elements are unknown." in tell(layer)


@pytest.mark.parametrize(
    ("posts", "km", "jumps"),
    [
        ([[0, 0], [700, 305], [1700, 306]], [304.35, 305.05, 306.05], [0, 0, 0]),
        ([[0, 0], [700, 0.7], [1700, 0]], [0.05, 0.75, 1.75], [0, 0, 0]),
        ([[0, 56], [700, 56.7], [1700, 93]], [56.05, 56.75, 93.05], [0, 1, 0]),
        ([[0, 0], [700, 0], [1700, 0]], [0.05, 0.75, 1.75], [0, 0, 0]),
    ],
)
def test_an_unset_post_is_left_out_and_a_jump_is_flagged(posts, km, jumps):
    found = find_km(np.zeros(3, int), np.array([50.0, 750, 1750]), pd.Series([str(posts)]), checks_posts=True)
    assert (list(found["km"]), list(found["flag_km_jump"])) == (km, jumps)


def test_repeated_kilometres_are_refused(build):
    axes = [axis | {"km_from": 0} for axis in TABLES["road_axes"]]
    with pytest.raises(DataError, match="more than once"):
        build(road_axes=axes, road_attributes=[{"road": "A1", "km_from": 1, "km_to": 3, "lanes": 3}])
    elements, _ = build(road_axes=axes, road_attributes=[{"road": "east", "km_from": 1, "km_to": 3, "lanes": 3}])
    assert (elements["lanes"] == 3).sum() == 20


def test_rival_stretches_of_two_files_are_named_by_their_own_rows(tmp_path):
    inputs = make_inputs(tmp_path, road_attributes=[{"road": "A1", "lanes": 3}, {"road": "A1", "lanes": 4}])
    stretches = inputs.deliveries["road_attributes"]
    stretches = replace(stretches, table=stretches.table.assign(file=["a.csv", "b.csv"], row=[7, 2]))
    network = MODE.build_network(replace(inputs, deliveries={**inputs.deliveries, "road_attributes": stretches}))
    assert [(one.file, one.rows) for one in network.findings if one.check == "stretch_conflict"] == [
        ("a.csv", (7,)),
        ("b.csv", (2,)),
    ]


def test_a_network_may_carry_its_own_traffic(build):
    model = {"DTV_FZG": 10_000, "DTV_LW": 300, "DTV_LZ": 200}
    links = [
        {"NR": 7, **model, "geometry": draw_line((2050, -150), (2050, 150))},
        {"NR": 8, **model, "geometry": draw_line((0, 5), (1000, 5))},
    ]
    alone, _ = build(road_traffic=links, road_axes=None)
    both, network = build(road_traffic=links)

    assert len(alone) == 13
    assert list(both.loc["7_0002", ["aadt", "aadt_mark", "heavy_share", "road_type"]]) == [
        10_000,
        "estimated",
        0.05,
        "main_road",
    ]
    assert len(both) == 170 + 3
    assert "10 elements run along road_axes" in tell(network)
    uncounted, _ = build(road_traffic=links, road_counts=None)
    assert list(uncounted.loc["west_0003", ["aadt", "aadt_mark", "heavy_share"]]) == [10_000, "estimated", 0.05]
    assert (uncounted["aadt"].isna()["west_0020"], both.loc["west_0003", "aadt"]) == (True, 40_000)


def test_rates_are_renewed_from_damage_classes(build):
    table = pd.read_csv(PUBLISHED / "road-accidents.csv").assign(expressway=0)
    table.loc[len(table)] = {"damage_chf": "vehicle_km", "motorway": 5e7}

    elements, _ = build(road_damage_classes=table, road_attributes=[{"road": "H2", "road_type": "expressway"}])

    releases = 0.5 * (8.8 * 0.03 + 2 * 0.2 + 1.5 * 0.6)
    assert elements.loc["west_0001", "rate_factor"] == pytest.approx(releases / 5e7 / 9e-9)
    assert list(elements.loc["cross_0001", ["rate_factor", "rate_factor_mark"]]) == [1, "default"]


def test_rates_follow_a_trend_but_not_far_beyond_its_series(tmp_path):
    def renew(first):
        years = np.arange(first, 2021)
        series = {"year": years, "accidents": 1000, "vehicle_km": 1e9 * 1.03 ** (years - 2007)}
        return MODE.renew_rates(make_inputs(tmp_path, road_accident_series=series))

    rates = renew(2011)

    assert rates.values["release_rate_motorway"] == pytest.approx(9e-10 / 1.03**13)
    assert len(rates.tables["trend"]) == 10
    with pytest.raises(DataError, match="2007"):
        renew(2013)


def test_new_counts_redo_no_geometry(tmp_path):
    computed, cache = [], MemoryCache()

    def reuse(function, *arguments):
        known = len(cache._results)
        result = cache(function, *arguments)
        computed.extend([function.__name__] * (len(cache._results) > known))
        return result

    accidents = [{"road_type": "motorway", **place(50)}]
    for aadt in (1000, 2000):
        computed.clear()
        inputs = make_inputs(tmp_path, road_counts=[{"counter": 1, "aadt": aadt}], road_accidents=accidents)
        MODE.build_network(replace(inputs, reuse=reuse))

    assert computed == ["build_network"]


def test_a_counter_far_from_the_area_is_listed_without_a_warning(tmp_path):
    counters = [{"counter": 1, **place(500)}, {"counter": 2, **place(900, 900)}, {"counter": 3, **place(0, 30_000)}]
    inputs = make_inputs(tmp_path, road_counters=counters)
    network = MODE.build_network(replace(inputs, area=(EAST, NORTH - 100, EAST + 1000, NORTH + 100)))

    assert "far from any axis are left out: 2." in tell(network)
    assert network.tables["counters"]["status"].tolist()[1:3] == ["far from any axis"] * 2
