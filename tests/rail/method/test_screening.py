import numpy as np
import pandas as pd
import pytest

from rescreen.rail.method import screening
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.method.scenarios import DENSITIES
from rescreen.rail.method.screening import screen_elements
from rescreen.risk.criteria import assign_colours
from tests.support.rail import draw_elements, make_elements

VILLAGE = (0, 300, 500, 400, 0, 50, 100, 100)
TOWN = (2000, 6000, 5000, 2500, 4000, 8000, 3000, 1200)
CASES = {
    "station": ((*TOWN, 9000, 400, 0, 0), 400, "high", 100, 0.37, (1.0265, 1047, 2.2454e-5)),
    "open line": ((*VILLAGE, 0, 0, 0, 0), 150, "none", 100, 0.37, (6.827e-4, 166, 5.5925e-8)),
    "tunnel": ((*TOWN, 0, 0, 0, 0), 150, "medium", 60, 0, (1.5828e-3, 60, 1.5094e-7)),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_reference_cases(name, parameters):
    densities, trains, switches, speed, share, wanted = CASES[name]
    element = make_elements(
        **dict(zip(DENSITIES, densities, strict=True)),
        passenger_trains_per_day=trains,
        switch_class=switches,
        speed_kmh=speed,
        un1017_share=share,
        tunnel=name == "tunnel",
    )
    results, _ = screen_elements(element, parameters)
    assert results.loc[0, ["exceedance", "most_deaths", "expected_deaths"]].tolist() == pytest.approx(
        wanted, rel=1e-3, abs=0
    )


def test_the_scenarios_add_up_to_the_curve(parameters):
    element = draw_elements(1, seed=3)
    scenarios = screening.list_scenarios(element, parameters)
    results, curves = screen_elements(element, parameters)
    assert scenarios["scenario"].nunique() == 112
    assert curves["curve"].unique().tolist() == [f"people_{end}" for end in ("petrol", "propane", "chlorine", "all")]
    *steps, closing = curves[curves["curve"] == "people_all"].itertuples()
    for step in steps:
        summed = scenarios["frequency"][scenarios["extent"] >= step.extent].sum()
        assert step.frequency == pytest.approx(summed, rel=1e-12, abs=0)
    assert closing.extent == 0
    assert closing.frequency == pytest.approx(results.filter(like="releases").sum(axis=None), rel=1e-12, abs=0)


def read_curves(curves, extents=(0, 1, 3, 10, 30, 100, 300, 1000)):
    keys = [curves["element_id"], curves["curve"]]
    return np.array([(curves["frequency"] * (curves["extent"] >= at)).groupby(keys).max() for at in extents])


@pytest.mark.parametrize("column", [*DENSITIES, *TONNES, "passenger_trains_per_day"])
def test_more_people_or_tonnes_never_lower_a_curve(column, parameters):
    elements = draw_elements(60)
    before, after = (
        read_curves(screen_elements(table, parameters)[1])
        for table in (elements, elements.assign(**{column: elements[column] * 3}))
    )
    assert (after >= before * (1 - 1e-12)).all()
    assert (after > before).any()


def test_curves_never_rise(parameters):
    _, curves = screen_elements(draw_elements(500), parameters)
    steps = curves.groupby(["element_id", "curve"])[["extent", "frequency"]].diff().dropna()
    assert (steps["extent"] < 0).all()
    assert (steps["frequency"] >= 0).all()


def test_order_and_batches_change_no_bit(parameters, monkeypatch):
    elements = draw_elements(200)
    results, curves = screen_elements(elements, parameters)
    monkeypatch.setattr(screening, "BATCH", 7)
    shuffled, other = screen_elements(elements.sample(frac=1, random_state=1), parameters)
    pd.testing.assert_frame_equal(shuffled.sort_index(), results, check_exact=True)
    assert sorted(other.itertuples(index=False)) == sorted(curves.itertuples(index=False))
    assert (screening.expect_deaths(elements, parameters) == results["expected_deaths"]).all()


def test_expected_deaths_are_the_elements_own(parameters):
    short, long = screening.expect_deaths(make_elements(2, length_m=[50.0, 150.0]), parameters)
    assert long / short == pytest.approx(3)


def test_the_colour_holds_just_under_the_headroom_for_people_and_not_over_it(parameters):
    elements = draw_elements(150)
    elements["exceedance"] = screen_elements(elements, parameters)[0]["exceedance"]
    factor = screening.find_people_headroom(elements, parameters)
    elements, factor = elements[factor < 1000], factor[factor < 1000]

    def colour(scale):
        grown = elements.assign(**{name: elements[name] * scale for name in DENSITIES})
        return assign_colours(screen_elements(grown, parameters)[0]["exceedance"], parameters)

    assert len(elements) > 50
    assert (colour(factor * 0.9999) == colour(1)).all()
    assert (colour(factor * 1.0001) != colour(1)).all()
