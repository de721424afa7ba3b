import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rescreen.risk.criteria import assign_colours, find_exceedance, rate_table
from rescreen.risk.curves import cumulate, frame_points, merge_points

SCENARIOS = st.lists(st.tuples(st.integers(0, 40), st.sampled_from([0, 1e-9, 3e-8, 2e-7])), min_size=1, max_size=12)


def tabulate(curves, name="people"):
    return frame_points(["a"], [name], [merge_points([curves])])


def test_handbook_table_8_cumulates_to_its_two_printed_digits():
    curves = cumulate(
        np.array([[0.51, 0.44, 0.34, 0.34, 0.33, 0.27]]), np.array([[1e-10, 7e-9, 2e-9, 2e-9, 7e-8, 2e-7]])
    )
    table = tabulate(curves)
    assert table["extent"].tolist() == [0.51, 0.44, 0.34, 0.33, 0.27, 0]
    assert [float(f"{value:.1e}") for value in table["frequency"][:5]] == [1e-10, 7.1e-9, 1.1e-8, 8.1e-8, 2.8e-7]


@given(SCENARIOS)
def test_curve_and_exceedance_agree_with_their_definitions(parameters, scenarios):
    def sum_at_least(deaths):
        return sum(frequency for extent, frequency in scenarios if extent >= deaths)

    curves = cumulate(*np.array(scenarios, float).T[:, None])
    table = tabulate(curves)
    extents = sorted({extent for extent, frequency in scenarios if frequency} | {0}, reverse=True)
    assert table["extent"].tolist() == extents
    assert table["frequency"].tolist() == pytest.approx([sum_at_least(n) for n in extents], rel=1e-12, abs=0)
    worst = max((sum_at_least(n) / (1e-5 * (10 / n) ** 2) for n in extents if n >= 10), default=0)
    assert find_exceedance(curves, parameters)[0] == pytest.approx(worst)


def test_limit_has_the_milder_colour_and_no_factor_is_unknown(parameters):
    colours = assign_colours(np.array([0, 0.01, 0.0101, 0.1, 1, 1.01, np.nan]), parameters)
    assert colours.tolist() == ["green", "green", "yellow", "yellow", "orange", "red", "unknown"]


@pytest.mark.parametrize(("index", "line"), [(0.3, 1e-5), (0.6, 1e-7), (0.299, np.inf)])
def test_line_in_the_severity_index(parameters, index, line):
    curves = cumulate(np.array([[index]]), np.array([[1e-6]]))
    assert rate_table(tabulate(curves, "surface_water"), parameters).max() == pytest.approx(1e-6 / line)
