"""The bounds against the exact method, which has its own tests on the published figures."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import assign_colours, rate_table
from rescreen.risk.harms import WATER_HARMS
from rescreen.risk.water.inputs import WATER_INPUTS, WELL_YIELDS
from rescreen.road.mode import MODE
from rescreen.screening.mode import Surroundings
from rescreen.screening.segments import screen_segments
from tests.support.road import draw_elements, read_example

BOUNDED = [name for name in WATER_INPUTS if name not in ("groundwater_depth", "max_area")]
NO_KNOWLEDGE = {
    "water_distance_m": np.nan,
    "water_distance_m_at_least": 0.0,
    **{f"{name}_{end}": value for name in WELL_YIELDS for end, value in (("at_least", 0.0), ("at_most", 20_000.0))},
}
PLAIN = {"length_m": 100.0, "unknown_reason": "", "tunnel": "no"}
ROUNDING = 1 + 1e-9


@pytest.fixture(scope="module")
def screen(parameters):
    return lambda elements: MODE.screen(elements, Surroundings({}, parameters))


@pytest.fixture(scope="module")
def truth():
    elements = draw_elements(250, seed=5).assign(**PLAIN)
    return elements.assign(**elements[list(WELL_YIELDS)].mul(elements["wells"] == "yes", axis=0))


def hide(elements, share):
    """A larger share hides all that a smaller one does."""
    is_hidden = np.random.default_rng(2).random((len(elements), len(BOUNDED))) < share
    return elements.assign(**elements[BOUNDED].mask(is_hidden), **NO_KNOWLEDGE)


@pytest.mark.slow
def test_any_allowed_values_lie_within_the_bounds_and_supplying_an_input_never_widens_them(screen, truth):
    steps = [screen(truth).results, *(screen(hide(truth, share)).results for share in (0, 0.15, 0.4, 0.7, 1))]
    for harm in WATER_HARMS:
        bounds = [Bounds.read(results, harm) for results in steps]
        for inner, outer in pairwise(bounds):
            assert (outer.at_least <= inner.at_least * ROUNDING).all()
            assert (inner.at_most <= outer.at_most * ROUNDING).all()
        assert (bounds[2].at_least > 0).sum() > 20
        assert (bounds[2].at_least < bounds[2].at_most).sum() > 20
    for results in steps[1:]:
        assert (steps[0]["colour"][results["colour"] == "green"] == "green").all()


def test_full_inputs_give_the_exact_results_beside_maps_too(screen, truth):
    exact, bounded = screen(truth), screen(hide(truth, 0))
    pd.testing.assert_frame_equal(bounded.results[exact.results.columns], exact.results, check_dtype=False)
    pd.testing.assert_frame_equal(*(one.curves.astype({"curve": "str"}) for one in (exact, bounded)))
    assert (bounded.results["to_survey"] == "").all()


def test_surveying_what_is_listed_settles_the_colours(screen, truth):
    elements, rounds = hide(truth, 0.5), 0
    while (listed := screen(elements).results["to_survey"].str.get_dummies(", ").filter(BOUNDED).astype(bool)).any(
        axis=None
    ):
        assert elements[listed.columns].isna()[listed].all(axis=None)
        elements, rounds = elements.assign(**elements[listed.columns].mask(listed, truth[listed.columns])), rounds + 1
        assert rounds <= 2  # the second asks what a basin is fitted with
    names = [harm.colour_column for harm in WATER_HARMS]
    pd.testing.assert_frame_equal(screen(elements).results[names], screen(truth).results[names])


def test_the_curves_are_those_of_the_two_cases(screen, truth, parameters):
    screened = screen(hide(truth, 0.4))
    ratios = screened.curves.assign(ratio=rate_table(screened.curves, parameters))
    highest = ratios.pivot_table("ratio", "element_id", "curve", "max").loc[truth["element_id"]]
    for harm, best in zip(WATER_HARMS, ("surface_water_all", "groundwater_petrol"), strict=True):
        bounds = Bounds.read(screened.results, harm)
        np.testing.assert_array_equal(highest[best], bounds.at_least)
        np.testing.assert_array_equal(highest[harm.worst_curve].fillna(highest[best]), bounds.at_most)


def test_the_most_telling_input_comes_first(screen):
    """Wells of known yield lie beside a busy road: infiltration would spare them, and the way of the flow may."""
    known = {"aadt": 90_000, "well_yield_0_100": 300.0, "well_yield_100_200": 0.0, "well_yield_200_500": 900.0}
    element = read_example(**known, **PLAIN, **NO_KNOWLEDGE, drainage=None, flow_direction=None, terrain="flat")
    assert screen(element).results["to_survey"][0].split(", ")[:2] == ["drainage", "flow_direction"]


def test_a_harm_without_a_map_counts_only_where_its_inputs_are_stated(screen, truth, parameters):
    elements = hide(truth, 0.7).drop(columns=list(NO_KNOWLEDGE)[2:])
    results, is_stated = screen(elements).results, elements[["wells", *WELL_YIELDS]].notna().any(axis=1)
    assert results["exceedance_groundwater_at_most"].notna().equals(is_stated)
    others = results[["exceedance_people", "exceedance_surface_water_at_most"]].max(axis=1)
    assert (results["colour_at_most"] == assign_colours(others, parameters))[~is_stated].all()


def test_a_segment_is_not_green_while_a_member_may_be_worse_than_its_colour(screen, truth, parameters):
    members = hide(truth, 1).assign(segment="S", basis="screening", estimated="")
    screened = screen(members)
    members = members.assign(**screened.results).query("colour == 'yellow' and colour_at_most == 'red'")[:1]
    quiet = members.assign(element_id="quiet", length_m=1e6, colour="green", colour_at_most="green")
    closing = pd.DataFrame(
        {"element_id": "quiet", "curve": screened.curves["curve"].unique(), "extent": 0.0, "frequency": 0.0}
    )
    [segment] = screen_segments(
        pd.concat([members, quiet], ignore_index=True),
        pd.concat([screened.curves, closing], ignore_index=True),
        parameters,
    )["segments"].itertuples()
    assert (segment.exceedance < 0.01, segment.colour) == (True, "unknown")


@pytest.mark.parametrize(("at_most", "colour"), [(0.09, "unknown"), (0.03, "green")])
def test_a_segment_is_green_only_if_the_mean_of_its_worst_cases_is(parameters, at_most, colour):
    """A fifth of it is yellow in both cases, at best with 0.02, and the rest is harmless."""
    members = pd.DataFrame({"element_id": ["a", "b"], "length_m": [100.0, 400.0], "colour": ["yellow", "green"]})
    members = members.assign(segment="S", basis="screening", estimated="", colour_at_most=members["colour"])
    members = members.assign(exceedance_groundwater_at_least=[0.02, 0], exceedance_groundwater_at_most=[at_most, 0])
    points = {"element_id": ["a", "a", "b"], "extent": [0.3, 0, 0], "frequency": [2e-7, 2e-7, 0]}
    curves = pd.DataFrame(points).assign(curve="groundwater_petrol")
    [segment] = screen_segments(members, curves, parameters)["segments"].itertuples()
    assert (segment.exceedance, segment.colour) == (pytest.approx(0.004), colour)
