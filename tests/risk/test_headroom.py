import numpy as np
import pytest

from rescreen.risk.criteria import assign_colours, find_exceedance
from rescreen.risk.curves import cumulate, round_half_up
from rescreen.risk.headroom import MOST, find_goods_headroom, find_people_headroom, round_down


def make_scenarios(shape=(600, 40)):
    random = np.random.default_rng(1)
    fixed, growing = (random.lognormal(mean, 1.5, shape) * (random.random(shape) < 0.7) for mean in (0, -1))
    frequency = 10 ** random.uniform(-13, -8, shape) * (random.random(shape) < 0.9)
    return fixed, growing * 10 ** random.uniform(-3, 1, (shape[0], 1)), frequency


def exceed(scenarios, factor, parameters):
    fixed, growing, frequency = scenarios
    deaths = round_half_up(fixed + np.reshape(factor, (-1, 1)) * growing)
    return find_exceedance(cumulate(deaths, frequency), parameters)


@pytest.mark.parametrize("slope", [0.0, 1.0, 2.0])
@pytest.mark.parametrize("water", [0, 0.05])
def test_the_colour_holds_just_under_the_headroom_and_changes_just_over(parameters, slope, water):
    parameters = parameters.replace({"criteria.line_slope": slope, "criteria.line_frequency": 10 ** (slope - 7)})
    scenarios = make_scenarios()
    present = np.maximum(exceed(scenarios, 1, parameters), water)
    headroom = find_people_headroom(*scenarios, present, parameters)
    colour, under, over = (
        assign_colours(np.maximum(exceed(scenarios, factor, parameters), water), parameters)
        for factor in (1, np.nan_to_num(headroom, nan=1) * (1 - 1e-6), headroom * (1 + 1e-6))
    )
    assert (headroom < MOST).sum() > 100
    assert (under == colour).all()
    assert (over != colour)[headroom < MOST].all()
    assert (np.isnan(headroom) == (colour == "red")).all()


def test_one_scenario_by_hand(parameters):
    # At 2e-9 a year, green ends past 10 × √(0.01 × 1e-5 / 2e-9) = 70.7 deaths: at 71, which 70.5 rounds to.
    headroom = find_people_headroom([[10.5]], [[6.0]], [[2e-9]], [0.0005], parameters)
    assert headroom == pytest.approx([10])


def test_the_batch_changes_no_bit(parameters):
    scenarios = make_scenarios()
    present = exceed(scenarios, 1, parameters)
    few = find_people_headroom(*(part[::7] for part in scenarios), present[::7], parameters)
    np.testing.assert_array_equal(few, find_people_headroom(*scenarios, present, parameters)[::7])


def test_nobody_gives_the_cap_and_red_or_unknown_gives_none(parameters):
    headroom = find_people_headroom(np.zeros((3, 2)), 0.0, 1e-7, [0, 2, np.nan], parameters)
    np.testing.assert_array_equal(headroom, [MOST, np.nan, np.nan])


def test_goods_may_grow_to_the_next_limit(parameters):
    headroom = find_goods_headroom([0, 1e-9, 0.004, 0.01, 0.05, 0.5, 1.5, np.nan], parameters)
    np.testing.assert_allclose(headroom, [MOST, MOST, 2.5, 1, 2, 2, np.nan, np.nan])


def test_shown_headroom_is_never_rounded_up():
    assert round_down(np.array([1.6999, 123.97, 1000])).tolist() == [1.69, 123, 1000]
