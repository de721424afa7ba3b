from itertools import product

import numpy as np
import pandas as pd
import pytest

from rescreen.risk.bounds import UNDECIDED, Bounds, judge_harms, reopen
from rescreen.risk.cases import try_cases
from rescreen.risk.harms import Harm

NAN = np.nan
LIMITS = [0.01, 0.1, 1.0]


def judge(parameters, people, surface, ground):
    bounds = {harm: Bounds(*np.array([ends]).T) for harm, ends in zip(Harm, (people, surface, ground), strict=True)}
    return judge_harms(bounds, pd.Series([""]), parameters)


@pytest.mark.parametrize(
    ("people", "surface", "ground", "verdict"),
    [
        ((0.001, 0.001), (0, 0.01), (0, 0), ("green", "green", "surface_water", "green", "green")),
        ((0.001, 0.001), (0, 0.05), (0, 0), ("unknown", "yellow", "surface_water", "unknown", "unknown")),
        ((0.05, 0.05), (0, 0.005), (0, 7), ("yellow", "red", "people", "green", "unknown")),
        ((0.05, 0.05), (0.2, 3), (0, 0), ("orange", "red", "surface_water", "unknown", "orange")),
        ((0.05, 0.05), (0, 0), (2, 9), ("red", "red", "groundwater", "green", "red")),
        ((0.001, NAN), (0, 0), (0, 0), ("unknown", "red", "people", "green", "green")),  # nothing limits the worst case
        ((0.001, 0.001), (0, 0), (NAN, NAN), ("green", "green", "people", "green", "unknown")),  # one is not assessed
        ((NAN, NAN), (NAN, NAN), (NAN, NAN), ("unknown", "unknown", "", "unknown", "unknown")),
    ],
)
def test_the_colour_is_the_worst_that_is_established_and_green_only_at_worst(
    parameters, people, surface, ground, verdict
):
    row = judge(parameters, people, surface, ground).iloc[0]
    assert tuple(row[["colour", "colour_at_most", "deciding_harm", "colour_surface_water", "colour_water"]]) == verdict
    assert np.isnan(row["exceedance"]) == (row["colour"] == "unknown")


def test_an_undecided_element_says_why_and_can_be_screened_again(parameters):
    judged = judge(parameters, (0.001, 0.001), (0, 0), (0, 7))
    assert judged["unknown_reason"][0] == UNDECIDED[Harm.GROUNDWATER]
    assert reopen(judged)["unknown_reason"][0] == ""
    assert Bounds.read(judged, Harm.GROUNDWATER).at_most == [7]


def test_bounds_from_elsewhere_replace_ours_only_where_they_are_assessed():
    laid = Bounds(np.array([1, NAN]), np.array([NAN, NAN])).over(Bounds.exactly([3, 4]))
    np.testing.assert_array_equal([laid.at_least, laid.worst], [[1, 4], [np.inf, 4]])


def test_the_cases_are_those_of_a_plain_loop_over_a_method_that_is_not_monotonic(monkeypatch):
    monkeypatch.setattr("rescreen.risk.cases.BATCH", 30)
    random, count = np.random.default_rng(3), 200
    table = random.lognormal(-3, 2, (3, 4, 5))
    allowed = {name: random.random((count, size)) < 0.6 for name, size in (("a", 3), ("b", 4), ("idle", 2))}
    allowed = {name: one | (np.arange(one.shape[1]) == one.argmax(axis=1)[:, None]) for name, one in allowed.items()}
    kind, scale = random.integers(0, 5, count), random.lognormal(0, 1, count)
    cases = try_cases(allowed, {"kind": kind}, lambda case: table[case["a"], case["b"], case["kind"]], scale, LIMITS)
    for row in range(count):
        a, b = (np.flatnonzero(allowed[name][row]) for name in "ab")
        factors = np.reshape([table[one, other, kind[row]] for one, other in product(a, b)], (len(a), len(b)))
        found = [table[case["a"][row], case["b"][row], kind[row]] for case in (cases.best, cases.worst)]
        assert found == [factors.min(), factors.max()]
        colours = np.searchsorted(LIMITS, factors * scale[row])
        assert [cases.telling[name][row] for name in "ab"] == [np.ptp(colours, axis=axis).mean() for axis in (0, 1)]
    assert not cases.telling["idle"].any()
