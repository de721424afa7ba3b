"""The mode from deliveries to a finished layer."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rescreen.errors import DataError, UsageError
from rescreen.pipeline.mode import MODE
from rescreen.release.computing.stages import add_attributes, gather_surroundings, screen_elements
from rescreen.reuse import MemoryCache
from rescreen.risk.criteria import rate_points
from rescreen.screening.changes import Change
from rescreen.sources.corrections import format_correction
from rescreen.sources.overrides import override_parameters
from tests.support.pipeline_inputs import (
    EAST,
    NORTH,
    deliver,
    draw,
    draw_box,
    list_people,
    list_pipes,
    list_roads,
    list_trains,
    make_inputs,
    screen_pipelines,
)
from tests.support.saving import read_file, save_table, sign_correction

pytestmark = pytest.mark.long
TOLERANCE = 0.005
PEOPLE = {"residents": list_people(500, 60, 200), "jobs": list_people(540, -90, 150)}
COLOURS = ["green", "yellow", "orange", "red", "unknown"]


def measure_colours(layer):
    return layer.elements.groupby("colour")["length_m"].sum().reindex(COLOURS, fill_value=0).round(6).tolist()


@pytest.mark.parametrize(
    ("sources", "deciding", "exceedance", "deaths", "lengths"),
    [
        (PEOPLE, "population", 7.305, 200, [740, 0, 20, 240, 0]),
        (PEOPLE | {"pipelines": list_pipes({"building_zone": "yes"})}, "population", 20.26, 200, [710, 30, 0, 260, 0]),
        ({"road_traffic": list_roads(100_000)}, "roads", 0.0793, 13.22, [720, 280, 0, 0, 0]),
        ({"rail_traffic": list_trains(200)}, "railways", 0.0219, 56, [800, 200, 0, 0, 0]),
    ],
)
def test_worked_cases(sources, deciding, exceedance, deaths, lengths):
    layer = screen_pipelines(make_inputs(**sources))
    worst = layer.elements.loc[layer.elements["exceedance"].idxmax()]
    assert (worst["exceedance"], layer.elements["largest_deaths"].max()) == pytest.approx(
        (exceedance, deaths), rel=TOLERANCE
    )
    assert (worst["deciding_layer"], measure_colours(layer)) == (deciding, lengths)
    assert set(layer.elements["basis"]) == {"indicative"}


@pytest.fixture(scope="module")
def town():
    """A winding line of two sizes and a second line, with every kind of neighbour."""
    random = np.random.default_rng(3)
    axis = draw((0, 0), (1500, 0), (1500, 900), (4000, 900))
    pipes = list_pipes(
        {"from_m": 0, "to_m": 2000, "geometry": axis},
        {"from_m": 2000, "to_m": 4900, "geometry": axis, "diameter_mm": 609.6, "wall_mm": 8},
        {"line": "B", "geometry": draw((1000, -300), (1003, 355))},
    )
    cells = np.unique(random.integers((0, -5), (40, 14), (260, 2)), axis=0) * 100 + 50
    objects = pd.DataFrame(
        {
            "kind": ["gathering", "gathering", "hotel"],
            "persons": [300, 250, 60],
            "hours_per_year": [500, None, None],
            "geometry": [draw_box(900, 60, 1100, 160), draw_box(1100, -90, 1150, -40), draw_box(200, 20, 250, 50)],
        }
    )
    return make_inputs(
        pipelines=pipes,
        residents=deliver(
            "residents", list_people(*cells.T, random.geometric(1 / 25, len(cells))), cell_size_m=100, anchor="centre"
        ),
        jobs=list_people(random.uniform(0, 4000, 90), random.uniform(-300, 1200, 90), random.uniform(1, 30, 90)),
        special_objects=objects,
        road_traffic=list_roads(130_000, (1000, -900), (1400, 30), (1430, 2000)),
        rail_traffic=list_trains(400, (0, -400), (3000, 1000)),
    )


@pytest.fixture(scope="module")
def layer(town):
    return screen_pipelines(town)


@pytest.fixture(scope="module")
def stage(town):
    network = add_attributes(MODE, town)
    return network.elements, gather_surroundings(MODE, network, town)


def test_curves_give_each_layers_factor_and_close_at_zero(layer, parameters):
    curves = layer.curves.assign(ratio=rate_points(layer.curves["extent"], layer.curves["frequency"], parameters))
    by_curve = curves.groupby(["element_id", "curve"], observed=True)
    found = by_curve["ratio"].max().unstack(fill_value=0).loc[layer.elements["element_id"]]
    factors = layer.elements[[f"exceedance_{name}" for name in found]]
    assert found.to_numpy() == pytest.approx(factors.to_numpy(), rel=1e-8)
    assert (factors.max() > 0).tolist() == [True] * 3
    assert layer.elements["exceedance"].equals(factors.max(axis=1))
    assert (by_curve["extent"].last() == 0).all()
    assert not ((by_curve["extent"].diff() >= 0) | (by_curve["frequency"].diff() < 0)).any()


def test_scenarios_cumulate_to_the_elements_factors(layer, stage, parameters):
    for position in (0, 104, 199, 489, 490, len(layer.elements) - 1):
        scenarios = MODE.method.list_scenarios(*stage, position).sort_values("extent", ascending=False)
        ratio = rate_points(scenarios["extent"], scenarios.groupby("curve")["frequency"].cumsum(), parameters)
        assert ratio.max(initial=0) == pytest.approx(layer.elements["exceedance"][position])


def test_expected_deaths_are_the_elements_own(layer, stage):
    assert np.array_equal(MODE.method.expect_deaths(*stage), layer.elements["expected_deaths"])
    own = screen_pipelines(make_inputs(**PEOPLE)).elements["expected_deaths"][50]
    deaths = np.average([66.88, 180.22, 120.43, 200], weights=[60, 60, 24, 24])
    assert own == pytest.approx(56.4e-6 * 0.01 * 0.1 * deaths, rel=TOLERANCE)


@pytest.mark.parametrize("box", [(0, -400, 1100, 100), (1100, -400, 1600, 500), (3500, 0, 4100, 1000)])
def test_a_tile_gives_the_same_bits(stage, box):
    elements, surroundings = stage

    def select(table, margin):
        east, north = table["east"] - EAST, table["north"] - NORTH
        return table[east.between(box[0] - margin, box[2] + margin) & north.between(box[1] - margin, box[3] + margin)]

    halo_m = MODE.method.measure_halo(elements, surroundings.parameters)
    nearby = {name: select(table, halo_m) for name, table in surroundings.nearby.items()}
    tile = screen_elements(
        "pipeline", select(elements, halo_m).reset_index(drop=True), replace(surroundings, nearby=nearby)
    )
    whole, core = screen_elements("pipeline", elements, surroundings), select(elements, 0)
    results = tile.results.set_axis(select(elements, halo_m).index)
    assert len(core) < len(results) < len(elements)
    pd.testing.assert_frame_equal(results.loc[core.index], whole.results.loc[core.index], check_exact=True)
    curves = [
        one.curves[one.curves["element_id"].isin(core["element_id"])].to_numpy().tolist() for one in (tile, whole)
    ]
    assert curves[0] == curves[1]


@pytest.mark.parametrize("area", [(1040, -20, 1300, 20), (1480, 300, 1520, 325)])
def test_the_edge_of_the_study_area_changes_nothing(town, layer, area):
    area = (EAST + area[0], NORTH + area[1], EAST + area[2], NORTH + area[3])
    cropped = screen_pipelines(replace(town, area=area)).elements.set_index("element_id")
    assert 0 < len(cropped) < 30
    pd.testing.assert_frame_equal(cropped, layer.elements.set_index("element_id").loc[cropped.index], check_exact=True)


def test_an_area_without_pipelines_has_no_elements(town):
    assert add_attributes(MODE, replace(town, area=(0, 0, 1, 1))).elements.empty


def test_the_colour_changes_just_past_the_headroom(stage, layer):
    elements, surroundings = stage

    def find_colours(factor):
        people = ("residents", "jobs", "special_objects")
        grown = {
            name: surroundings.nearby[name].assign(persons=surroundings.nearby[name]["persons"] * factor)
            for name in people
        }
        return MODE.screen(elements, replace(surroundings, nearby=surroundings.nearby | grown)).results["colour"]

    for colour in ("green", "yellow", "orange"):
        factors = layer.elements.query("colour == @colour and 1.01 < headroom_people < 20")["headroom_people"]
        at = factors.index[len(factors) // 2]
        assert find_colours(factors[at] * 0.9999)[at] == colour != find_colours(factors[at] * 1.0001)[at]


def test_new_road_counts_leave_the_population_layer_reused(town):
    cache, computed = MemoryCache(), []

    def reuse(function, *arguments):
        before = len(cache._results)
        result = cache(function, *arguments)
        computed.extend([function.__name__] * (len(cache._results) > before))
        return result

    screen_pipelines(replace(town, reuse=reuse))
    computed.clear()
    roads = deliver("road_traffic", list_roads(140_000, (1000, -900), (1400, 30), (1430, 2000)))
    screen_pipelines(replace(town, deliveries=town.deliveries | {"road_traffic": roads}, reuse=reuse))
    assert [name for name in computed if name.endswith("_outcomes")] == ["list_road_outcomes"]


@pytest.mark.parametrize(
    "values", [{"slabs": True, "cover_m": 2.0, "hazard_zone": "yes"}, {"diameter_mm": 914.0, "wall_mm": 12.5}]
)
def test_a_what_if_equals_a_delivery_with_the_same_change(values):
    """The larger pipe reaches a venue and a road that did not count before."""
    sources = PEOPLE | {"special_objects": list_people(300, 90, 40, kind="venue"), "road_traffic": list_roads(70_000)}
    before = screen_pipelines(inputs := make_inputs(**sources)).elements
    change = Change("pipeline", place="A", set=values)
    changed = screen_pipelines(replace(inputs, changes=(change,))).elements
    delivered = screen_pipelines(make_inputs(pipelines=list_pipes(values), **sources)).elements
    results = ["exceedance", "expected_deaths", "special_persons", "busiest_road_aadt"]
    assert changed[results].equals(delivered[results])
    assert not changed[results].equals(before[results])


def test_a_what_if_in_inches_is_refused():
    change = Change("pipeline", element_ids=("A_0001",), set={"diameter_mm": 16.0})
    with pytest.raises(UsageError, match="diameter_mm of A_0001: This diameter looks like inches"):
        screen_pipelines(replace(make_inputs(), changes=(change,)))


def test_windows_that_leave_the_coverage_are_unknown():
    residents = deliver("residents", list_people(0, 3000, 1), coverage=draw_box(-9000, -9000, 500, 9000))
    layer = screen_pipelines(make_inputs(residents=residents))
    elements = layer.elements
    assert elements["colour"].tolist() == ["green"] * 41 + ["unknown"] * 59
    assert set(elements["unknown_reason"][41:50]) == {"shares a window with an unknown element"}
    assert elements.loc[41:, ["exceedance", "expected_deaths", "headroom_people"]].isna().all(axis=None)
    assert set(layer.curves["element_id"]) == set(elements["element_id"][:41])


def test_a_road_without_a_count_is_not_an_empty_one():
    roads = pd.concat([list_roads(None), list_roads(5000, (0, 4000), (900, 4000)).assign(line_id="Far")])
    layer = screen_pipelines(make_inputs(road_traffic=roads))
    assert measure_colours(layer) == [500, 0, 0, 0, 500]
    assert layer.elements["unknown_reason"][50] == "a road without a traffic count is within reach"
    assert any("'A' at 345 m" in finding.message for finding in layer.findings)
    small = list_pipes({"diameter_mm": 273})  # no traffic matters to it
    assert measure_colours(screen_pipelines(make_inputs(road_traffic=roads, pipelines=small)))[0] == 1000


def test_a_road_counts_the_same_when_it_comes_in_short_links():
    links = [list_roads(100_000, (500, y), (500, y + 50)).assign(line_id=f"R{y}") for y in range(-200, 200, 50)]
    layer = screen_pipelines(make_inputs(road_traffic=pd.concat(links)))
    assert layer.elements["exceedance"].max() == pytest.approx(0.0793, rel=TOLERANCE)


def test_a_railway_without_a_count_is_not_an_empty_one():
    layer = screen_pipelines(make_inputs(rail_traffic=list_trains(np.nan)))
    assert layer.elements["unknown_reason"][50] == "a railway without a train count is within reach"


def test_roads_and_railways_out_of_reach_count_for_nothing():
    far = (0, 4000), (900, 4000)
    inputs = make_inputs(road_traffic=list_roads(150_000, *far), rail_traffic=list_trains(500, *far))
    for area in (None, (EAST, NORTH - 10, EAST + 1000, NORTH + 10)):
        layer = screen_pipelines(replace(inputs, area=area))
        assert measure_colours(layer)[0] == 1000
        assert layer.tables["excluded"].empty


def test_missing_sources_and_defaults_are_named(layer):
    bare = screen_pipelines(make_inputs(jobs=None))
    for source in ("roads", "railways", "special objects"):
        assert any(f"no source of {source}" in sentence for sentence in bare.assumptions)
    assert not any("no source of" in sentence for sentence in layer.assumptions)
    assert bare.elements["estimated"][0] == "design_factor, cover, slabs, patrol_interval, building_zone, jobs"


def test_excluded_objects_are_listed_and_can_be_counted():
    objects = list_people(
        [200, 500, 800, 800],
        [60, 20, 30, 4000],
        [40, 40, 45, 40],
        name=["Shop", "School", "Pool", "Far"],
        kind=["venue", "venue", "gathering", "venue"],
        hours_per_year=[None, None, 3000, None],
    )
    sources = {"special_objects": objects, "road_traffic": list_roads(80_000)}
    layer = screen_pipelines(make_inputs(**sources))
    excluded = layer.tables["excluded"]
    assert excluded[["kind", "distance_m"]].to_numpy().tolist() == [["venue", 60], ["gathering", 30], ["road", 0]]
    assert excluded["name"][:2].tolist() == ["Shop", "Pool"]
    assert [one.rows for one in layer.findings if one.check == "long_gathering_excluded"] == [(4,)]
    assert set(layer.links.query("role == 'special_objects'")["row"]) == {3}
    assert (layer.elements["expected_deaths"][[20, 50, 80]] > 0).tolist() == [False, True, False]
    everything = screen_pipelines(make_inputs({"pipeline.apply_exclusions": False}, **sources))
    assert everything.tables["excluded"].empty
    assert (everything.elements.loc[[20, 50, 80], "expected_deaths"] > 0).all()
    assert everything.elements["exceedance_roads"].max() > 0


@pytest.mark.parametrize("change", [{"drop": True}, {"value": 5}])
def test_elements_beside_an_object_that_a_correction_took_away_are_marked(tmp_path, change):
    path = save_table(list_people([500, 800], [20, 4000], 40, kind="venue"), tmp_path)
    correction = sign_correction(format_correction("special_objects", {"row": 2}, "persons", 40, **change))
    plain, corrected = (
        screen_pipelines(make_inputs(special_objects=read_file("special_objects", path, *made))).elements
        for made in ((), (correction,))
    )
    is_beside = plain["special_persons"] > 0
    assert is_beside.any()
    assert not corrected["special_persons"].any()
    assert corrected["special_objects_mark"].eq("corrected").equals(is_beside)


def test_links_and_zones(layer):
    links = layer.links.query("element_id == 'A_0141'")
    assert set(links["role"]) == {"pipelines", "road_traffic"}
    assert set(layer.links["role"]) == {"pipelines", "special_objects", "road_traffic", "rail_traffic"}
    assert layer.links.query("role == 'pipelines'")["row"].value_counts().to_dict() == {2: 200, 3: 290, 4: 66}
    assert layer.zones[["line_id", "distance_m"]].to_numpy().tolist() == [["A", 100], ["A", 300], ["B", 100]]


OFFICIAL = {
    "base_rates": "cause;when;rate_per_km_year\nexternal_interference;diameter_mm <= 500;0,0001\nground_movement;;0",
    "ignition": "when,probability\n,0.5",
    "scenarios": "name,share,effects\nfire,1,flame",
    "lethality": "effect,exposure,diameter_mm,pressure_bar,distance_m,lethality,interpolation\n"
    "flame,outdoors,500,70,300,1,step\nflame,indoors,500,70,300,1,step",
}


def test_official_tables_from_files_end_the_indicative_label(tmp_path, parameters):
    for name, text in OFFICIAL.items():
        (tmp_path / f"{name}.csv").write_text(text)
    overrides = {"pipeline": {name: {"file": f"{name}.csv"} for name in OFFICIAL}}
    official = override_parameters(parameters, overrides, "rescreen.toml", tmp_path)
    inputs = make_inputs(special_objects=list_people(500, 60, 100, kind="sensitive"))
    layer = screen_pipelines(replace(inputs, parameters=official))
    assert layer.elements["exceedance"].max() == pytest.approx(1e-4 * 0.1 * 0.5 / 1e-7)
    assert set(layer.elements["basis"]) == {"screening"}
    wider = list_pipes({"from_m": 0, "to_m": 300}, {"from_m": 300, "to_m": 1000, "diameter_mm": 508})
    with pytest.raises(DataError, match=r"base_rates has no row.* of 'A' from 300 m \(508 mm, 70 bar\)"):
        screen_pipelines(replace(make_inputs(pipelines=wider), parameters=official))
