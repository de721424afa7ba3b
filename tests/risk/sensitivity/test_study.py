from functools import partial
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from rescreen.risk.sensitivity.study import expect_lost_yield, expect_polluted_area, measure_gaps, rank_study

PUBLISHED = Path(__file__).parents[2] / "published"
TRAFFIC = ["x1", "x2", "x3", "x4", "x5", "x6"]
# Per cent from an independent calculation: G and S of the printed model, then of the comparison.
SURFACE_WATER = dict.fromkeys(TRAFFIC, (12.75, 13.68, 11.97, 13.62)) | {
    "x14": (11.04, 10.25, 9.82, 9.16),
    "x13": (9.32, 7.31, 7.67, 5.59),
    "x12": (1.58, 0.21, 4.01, 1.53),
    "x10": (0.13, 0.00, 4.19, 1.67),
    "x19": (-0.79, 0.05, -0.99, 0.09),
    "x18": (0.58, 0.03, 0.73, 0.05),
    "x21": (0.26, 0.01, 0.32, 0.01),
    "x24": (-0.39, 0.01, -0.49, 0.02),
}
GROUNDWATER = dict.fromkeys([*TRAFFIC, "x9", "x10"], (15.67, 8.36, 15.91, 8.24)) | {
    "x13": (-20.92, 14.90, -21.07, 14.46),
    "x12": (11.78, 4.72, 12.57, 5.15),
    "x23": (12.20, 5.06, 12.33, 4.95),
    "x21": (-8.42, 2.41, -9.19, 2.75),
    "x20": (-8.23, 2.31, -8.99, 2.63),
    "x18": (-4.75, 0.77, -5.01, 0.82),
    "x14": (3.47, 0.41, 3.58, 0.42),
    "x17": (-1.76, 0.11, -2.00, 0.13),
}


def rank(function, name, parameters, runs=64, **bases):
    variables = parameters.table(f"sensitivity.study_{name}").set_index("variable")
    variables.loc[list(bases), "base"] = list(bases.values())
    model = partial(function, parameters=parameters)
    ranking = rank_study(model, variables, parameters.replace({"sensitivity.study_runs": runs}))
    return ranking, model(variables[["base"]].to_numpy())[0]


def assert_meets(ranking, reference, columns):
    for name, values in reference.items():
        ours = ranking.loc[name, ["derivative_percent", "sobol_percent"]].tolist()
        assert ours == approx(values[columns], abs=0.01), name


def test_weng_2021_table_7_surface_water(parameters):
    ranking, output = rank(expect_polluted_area, "surface_water", parameters)
    assert output == approx(1.405927e-4, rel=1e-6)
    assert_meets(ranking, SURFACE_WATER, slice(2))
    assert measure_gaps(ranking) == approx({"derivative": 3.74, "sobol": 1.67}, abs=0.01)
    assert list(ranking.index[:9]) == [*TRAFFIC, "x14", "x13", "x12"]


def test_weng_2021_table_7_is_closer_with_one_bracket_moved(parameters):
    ranking, output = rank(partial(expect_polluted_area, is_variant=True), "surface_water", parameters)
    assert output == approx(1.051784e-4, rel=1e-6)
    assert_meets(ranking, SURFACE_WATER, slice(2, 4))
    assert measure_gaps(ranking) == approx({"derivative": 0.46, "sobol": 0.50}, abs=0.01)


def test_weng_2021_table_8_groundwater(parameters):
    ranking, output = rank(expect_lost_yield, "groundwater", parameters)
    assert output == approx(3.073866, rel=1e-6)
    assert_meets(ranking, GROUNDWATER, slice(2))
    assert measure_gaps(ranking) == approx({"derivative": 0.83, "sobol": 0.45}, abs=0.01)


def test_weng_2021_table_8_is_closer_with_a_smaller_mass(parameters):
    ranking, _ = rank(expect_lost_yield, "groundwater", parameters, x12=4.9)
    assert_meets(ranking, GROUNDWATER, slice(2, 4))
    assert measure_gaps(ranking) == approx({"derivative": 0.23, "sobol": 0.20}, abs=0.01)


@pytest.mark.parametrize(
    ("function", "name", "stated"),
    [
        (expect_polluted_area, "surface_water", [1.6, 24.8, 25.1, 19.0, 1.6, 0.7, 0]),
        (expect_lost_yield, "groundwater", [1.0, 15.6, 15.7, 11.9, 1.0, 0.5, 16.3]),
    ],
)
def test_sampled_indices_depend_on_the_ranges(parameters, function, name, stated):
    ranking, _ = rank(function, name, parameters, parameters["sensitivity.study_runs"])
    assert ranking.sampled_sobol_percent.tolist() == approx(ranking.sobol_percent.tolist(), abs=0.1)
    # Both sides are sampled, each to about 0.3 points.
    assert ranking.stated_sobol_percent[[*TRAFFIC, "x9"]].tolist() == approx(stated, abs=0.6)
    assert ranking.stated_sobol_percent.drop([*TRAFFIC, "x9"]).max() < 0.1


@pytest.mark.parametrize("name", ["surface-water", "groundwater"])
def test_the_shipped_results_are_the_published_ones(parameters, name):
    published = pd.read_csv(PUBLISHED / f"road-sensitivity-{name}.csv").sort_values("variable")
    shipped = parameters.table(f"sensitivity.study_{name.replace('-', '_')}")
    assert shipped.published_derivative_percent.tolist() == published.abs_g_percent.tolist()
    assert shipped.published_sobol_percent.tolist() == [
        0 if text == "<0.01" else float(text) for text in published.sobol_percent
    ]
