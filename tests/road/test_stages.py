from dataclasses import replace

import pandas as pd
import pytest

from rescreen.outputs.tables.frames import write_csv
from rescreen.release.computing.stages import compute_layers
from rescreen.reuse import MemoryCache
from rescreen.road.method.inputs import DENSITIES
from rescreen.road.mode import MODE
from rescreen.screening.changes import Change
from tests.support.road_network import EAST, NORTH, draw_box, make_inputs

pytestmark = pytest.mark.long
OUTFALL = {"terrain": "flat", "drainage": "outfall", "wells": "no"}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    stretches = [
        {"road": "A1", "km_from": 10, "km_to": 11, **OUTFALL},
        {"road": "A1", "km_from": 11, "km_to": 11.1, "tunnel": "yes"},
        {"road": "A1", "km_from": 11.1, "km_to": 11.2, "drainage": "shoulder"},
        {
            "road": "A1",
            "km_from": 11.2,
            "km_to": 11.3,
            **OUTFALL,
            "drainage": "infiltration",
            "wells": "yes",
            "well_yield_0_100": 9,
        },
        {"road": "A1", "km_from": 11.3, "km_to": 11.4, "residents_0_50": 7},
    ]
    inputs = make_inputs(tmp_path_factory.mktemp("road"), road_attributes=stretches)
    return replace(inputs, area=(EAST, NORTH - 100, EAST + 2000, NORTH + 100), reuse=MemoryCache())


def screen(inputs, *changes):
    return compute_layers(replace(inputs, changes=changes))["road"].elements.set_index("element_id")


def test_the_layer_says_what_was_not_assessed(inputs):
    elements = screen(inputs)

    assert elements.loc["west_0001", "colour_water"] == "red"
    assert elements.loc["west_0011", "colour"] == "unknown"
    assert "tunnel" in elements.loc["west_0011", "unknown_reason"]
    assert list(elements.loc["west_0012", ["colour_water", "flags"]]) == ["unknown", "water_incomplete"]
    assert elements.loc["west_0013", "flags"] == "infiltration"
    assert elements.loc["west_0014", "residents_0_50"] == 7
    assert elements.loc["west_0014", "residents_50_200"] > 1000


def test_a_published_table_screens_to_its_own_results(inputs, cli, tmp_path):
    elements = screen(inputs).reset_index()
    write_csv(tmp_path / "road.csv", pd.DataFrame(elements.drop(columns="geometry")))

    outcome = cli("screen", "road", tmp_path / "road.csv", "--json")

    names = ["element_id", "colour", "exceedance", "expected_deaths", "estimated", "unknown_reason"]
    pd.testing.assert_frame_equal(
        pd.DataFrame(outcome.json)[names], elements[names], check_dtype=False, check_exact=True
    )


def test_a_wall_or_a_basin_in_a_what_if_equals_the_same_in_a_source(inputs, tmp_path):
    measure = {"restraint": "concrete_wall", "basin": "slow"}
    before = screen(inputs).loc["west_0001"]
    changed = screen(inputs, Change("road", element_ids=("west_0001",), set=measure)).loc["west_0001"]
    built = screen(make_inputs(tmp_path, road_attributes=[{"road": "A1", **OUTFALL, **measure}])).loc["west_0001"]

    assert changed["exceedance"] == built["exceedance"] < before["exceedance"] / 10
    assert changed["expected_deaths"] == built["expected_deaths"]


def test_the_colour_changes_just_over_the_headroom(inputs):
    layer = screen(inputs)
    elements = layer[layer["headroom_people"] < 1000].reset_index()
    surroundings = MODE.narrow(inputs)

    def colour(names, factor):
        return MODE.screen(elements.assign(**{name: elements[name] * factor for name in names}), surroundings).results[
            "colour"
        ]

    assert len(elements) > 5
    for names, headroom in ((DENSITIES, "headroom_people"), (["dangerous_share"], "headroom_goods")):
        assert (colour(names, elements[headroom] * 0.9999) == elements["colour"]).all()
        assert (colour(names, elements[headroom] * 1.0001) != elements["colour"]).all()


def test_a_what_if_can_give_traffic_and_open_a_tunnel(inputs):
    names = ("cross_0005", "west_0011")
    elements = screen(inputs, Change("road", element_ids=names, set={"aadt": 9000, "tunnel": "no"}))

    assert list(elements.loc[list(names), "unknown_reason"]) == ["", ""]
    assert (elements.loc[list(names), "expected_deaths"] > 0).all()


def test_the_listed_scenarios_have_the_extents_of_the_curves(inputs):
    layer = compute_layers(inputs)["road"]
    position = list(layer.elements["element_id"]).index("west_0001")
    curves = layer.curves[layer.curves["element_id"] == "west_0001"]

    scenarios = MODE.method.list_scenarios(layer.elements, inputs, position).query("frequency > 0")

    assert set(scenarios["extent"]) | {0} == set(curves["extent"])


def test_a_layer_judges_the_segments_that_stretches_name(tmp_path):
    stretches = [{"geometry": draw_box(0, -50, 1000, 50), "segment": "S"}]
    layer = compute_layers(make_inputs(tmp_path, road_attributes=stretches))["road"]
    members = layer.elements[layer.elements["segment"] == "S"]
    (segment,) = layer.tables["segments"].to_dict("records")

    assert (segment["segment"], segment["length_m"]) == ("S", pytest.approx(members["length_m"].sum()))
    assert 0 < segment["exceedance"] <= members["exceedance"].max() * (1 + 1e-9)
    assert "lanes" in segment["estimated"]
    assert set(layer.tables["segment_curves"]["segment"]) == {"S"}
