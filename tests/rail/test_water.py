from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.questions.changes import list_changeable
from rescreen.rail import water
from rescreen.rail.mode import MODE
from rescreen.release.computing.stages import add_attributes, screen_layer
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm
from rescreen.risk.water.inputs import CHOICES, WELL_YIELDS
from rescreen.screening.mode import Inputs, Surroundings
from tests.support.rail import (
    draw_elements,
    draw_line,
    locate,
    make_elements,
    make_goods,
    make_traffic,
    read_inputs,
    select,
)
from tests.support.saving import read_file, save_table

AT_RIVER = {
    "water_distance_m": 5.0,
    "water_distance_m_at_least": 5.0,
    "mineral_oil_tonnes": 400_000.0,
    "epichlorohydrin_tonnes": 0.0,
}
STEEP = AT_RIVER | {"terrain": "falling", "slope": ">20"}
NO_WELLS = {f"{name}_{end}": 0.0 for name in WELL_YIELDS for end in ("at_least", "at_most")}


@pytest.fixture
def screen(parameters):
    return lambda elements: MODE.screen(elements, Surroundings({}, parameters)).results


def test_a_wagon_of_mineral_oil_at_a_river_by_hand(screen):
    [row] = screen(make_elements(**STEEP)).to_dict("records")
    # Large and small, each sudden and continuous, with the run-off of the steepest and nearest class.
    tonnes = 2.75 * np.array([20 * 0.99, 20 * 0.76, 6 * 0.96, 6 * 0.65])
    frequency = row["petrol_releases"] * np.cumsum([0.02 * 0.1, 0.02 * 0.9, 0.98 * 0.1, 0.98 * 0.9])
    deaths = 10 ** ((0.3 + 0.3 * np.log10(tonnes / 15)).round(3) / 0.3)
    expected = (frequency * (deaths / 10) ** 2 / 1e-5)[deaths >= 10].max()
    assert row["exceedance_surface_water"] == pytest.approx(expected)


def test_without_a_height_model_it_lies_between_nothing_and_the_steepest_slope(screen):
    bounded, steep = (screen(make_elements(**one, switch_class="high")) for one in (AT_RIVER, STEEP))
    assert bounded["exceedance_surface_water_at_least"][0] == 0
    assert bounded["exceedance_surface_water_at_most"][0] == steep["exceedance_surface_water"][0]
    assert bounded["to_survey"][0].startswith("terrain")


def test_a_corridor_adds_up_and_an_unknown_neighbour_leaves_no_upper_bound(screen):
    elements = make_elements(5, **STEEP, neighbours=["", "e2", "e1", "e4", "e3"])
    elements.loc[4, ["mineral_oil_tonnes", "petrol_tonnes", "unknown_reason"]] = np.nan, np.nan, "no count"
    results = screen(elements)
    alone, double, _, beside_unknown, unknown = results["exceedance_surface_water_at_least"]
    assert (double, beside_unknown) == pytest.approx((2 * alone, alone))
    assert np.isnan([unknown, results["exceedance_surface_water_at_most"][3]]).all()


def test_a_tunnel_has_no_run_off_but_its_drainage_may_lead_to_a_river(screen):
    [row] = screen(make_elements(**STEEP, tunnel=True)).to_dict("records")
    assert row["exceedance_surface_water_at_least"] == 0 < row["exceedance_surface_water_at_most"]
    assert row["to_survey"].startswith("drainage")


def test_groundwater_is_green_far_from_wells_and_otherwise_unknown(screen):
    near = {f"well_yield_0_100_{end}": [0.0, 5000.0] for end in ("at_least", "at_most")}
    results = screen(make_elements(2, **AT_RIVER | NO_WELLS | near, terrain="flat"))
    assert results["colour_groundwater"].tolist() == ["green", "unknown"]
    assert results["exceedance_groundwater_at_least"].tolist() == [0, 0]
    assert results["colour_at_most"][1] == "red"


def screen_beside_river(folder, **tables):
    river = pd.DataFrame({"name": ["Aa"], "geometry": [draw_line((1, 0.02), (2, 0.02))]})
    coverage = shapely.box(*locate(-4, -3), *locate(9, 5)).wkt
    inputs = read_inputs(folder, **tables)
    waters = read_file("waters", save_table(river, folder), coverage=coverage)
    inputs = Inputs({**inputs.deliveries, "waters": waters}, inputs.parameters, reuse=inputs.reuse)
    return screen_layer(MODE, add_attributes(MODE, inputs), inputs)


def test_without_a_delivery_the_shares_on_roads_stand_in(tmp_path):
    layer = screen_beside_river(tmp_path)
    row = select(layer.elements, "AB").iloc[3]
    assert [row[name] / row["dangerous_tonnes"] for name in water.TONNES] == pytest.approx([0.6, 0.015])
    assert (row["water_distance"], row["water_distance_mark"], row["nearest_water"]) == ("10-30", "estimated", "Aa")
    assert water.METHOD in layer.assumptions
    assert "waters" in set(layer.links.query("element_id == @row.element_id")["role"])
    assert (select(layer.elements, "DK")["colour_surface_water"] == "green").all()


def test_a_delivery_that_is_weighted_for_people_alone_does_not_make_water_green(tmp_path):
    layer = screen_beside_river(tmp_path, rail_goods=make_goods(un_number="").assign(petrol_tonnes=300_000))
    assert (select(layer.elements, "AB")["mineral_oil_tonnes"] == 0.6 * 400_000).all()
    assert water.ESTIMATED in layer.assumptions
    by_number = screen_beside_river(tmp_path, rail_goods=make_goods(un_number="1090"))  # acetone
    assert (by_number.elements["mineral_oil_tonnes"] == 0).all()


def test_what_a_what_if_may_change_beside_maps_moves_the_result(screen):
    changes = {"terrain": "flat", "slope": "2-5", "water_distance": ">200", "wells": "no"}
    changes |= dict.fromkeys((*water.TONNES, *WELL_YIELDS), 900_000.0)
    assert set(list_changeable("rail")) - set(list_changeable("rail", has_maps=False)) == set(changes)
    element = make_elements(**STEEP | NO_WELLS | {"well_yield_0_100_at_most": 500.0})
    for name, value in changes.items():
        assert not screen(element.assign(**{name: value})).equals(screen(element)), name


def test_knowing_more_never_widens_the_bounds_of_any_harm(screen):
    random, count = np.random.default_rng(4), 120
    truth = draw_elements(count).assign(
        **{name: random.choice(CHOICES[name], count) for name in ("terrain", "slope", "water_distance")},
        **{name: random.lognormal(12, 1.5, count) for name in water.TONNES},
        **{name: random.uniform(0, 9000, count) for name in WELL_YIELDS},
        **{name: 20_000.0 * name.endswith("most") for name in NO_WELLS},
        water_distance_m=np.nan,
        water_distance_m_at_least=0.0,
        neighbours=[f"e{number ^ 1}" for number in range(count)],
    )
    inputs, traffic = ["terrain", "slope", "water_distance", *WELL_YIELDS], ["petrol_tonnes", *water.TONNES]
    draws, steps = random.random((count, len(inputs) + 1)), []
    for share in (0, 0.3, 0.7):
        elements = truth.assign(**truth[inputs].mask(draws[:, 1:] < share))
        elements.loc[(draws[:, 0] < share) & (truth.index % 2 == 1), traffic] = np.nan
        steps.append(screen(elements)[::2])  # the others are their neighbours
    for harm, (more, less) in product(Harm, pairwise(steps)):
        inner, outer = Bounds.read(more, harm), Bounds.read(less, harm)
        assert (outer.at_least <= inner.at_least * (1 + 1e-9)).all()
        assert (inner.worst <= outer.worst * (1 + 1e-9)).all()
        assert (inner.worst < outer.worst).any()


@pytest.mark.parametrize("gross_tonnes", [np.nan, 0.0])
def test_stated_petrol_without_freight_does_not_make_water_green(tmp_path, gross_tonnes):
    traffic = make_traffic()
    traffic.loc[(traffic["from_point"] == "A") & (traffic["kind"] == "freight"), "gross_tonnes"] = gross_tonnes
    stated = {"geometry": draw_line((1, 0), (2, 0)), "petrol_tonnes": 1e4, "propane_tonnes": 0, "chlorine_tonnes": 0}
    row = select(screen_beside_river(tmp_path, rail_traffic=traffic, rail_attributes=[stated]).elements, "AB").iloc[3]
    assert row["colour_people"] == "green"
    if gross_tonnes == 0:
        assert row["mineral_oil_tonnes"] == 0.6 * 1e4
    else:
        assert (row["colour"], row["to_survey"]) == ("unknown", "mineral_oil_tonnes, epichlorohydrin_tonnes")
