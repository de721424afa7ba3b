import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from rescreen.risk.sensitivity.measures import approximate_sobol, find_elasticities, sample_sobol, share_elasticities


def compute_ishigami(x):
    return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])


def test_sobol_indices_of_the_ishigami_function_are_the_analytic_ones_and_repeat():
    bounds = np.full(3, -np.pi), np.full(3, np.pi)
    first, total = sample_sobol(compute_ishigami, *bounds, 4000)
    assert first == approx([0.3139, 0.4424, 0], abs=0.01)
    assert total == approx([0.5576, 0.4424, 0.2437], abs=0.01)
    assert first.tolist() == sample_sobol(compute_ishigami, *bounds, 4000)[0].tolist()


def test_a_single_input_explains_everything_however_small_the_output():
    first, _ = sample_sobol(lambda x: 1e-15 * x[0], np.array([1.0]), np.array([2.0]), 1024)
    assert first == approx([1], abs=0.01)


@given(st.lists(st.tuples(st.floats(1e-9, 1e5), st.integers(-3, 3)), min_size=1, max_size=5))
def test_the_elasticities_of_a_product_are_its_powers(factors):
    base, powers = np.array(factors).T
    assert find_elasticities(lambda x: (x ** powers[:, None]).prod(axis=0), base) == approx(powers, abs=1e-6)


def test_the_derivative_measure_keeps_signs():
    assert share_elasticities(np.array([3.0, -1.0])).tolist() == [1.5, -0.5]
    assert approximate_sobol(np.array([3.0, -1.0])).tolist() == [0.9, 0.1]


def test_a_measure_is_undefined_where_its_divisor_vanishes():
    base = np.array([2.0, 3.0])
    assert np.isnan(share_elasticities(find_elasticities(lambda x: x[0] / x[1], base))).all()
    assert np.isnan(find_elasticities(lambda x: 0 * x[0], base)).all()
