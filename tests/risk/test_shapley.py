import numpy as np
import pytest

from rescreen.risk.shapley import split_change


def test_glove_game_has_its_textbook_values():
    parts, error = split_change(
        ["left", "other left", "right"], lambda some: np.array([float("right" in some and len(some) > 1)])
    )
    assert {cause: part[0] for cause, part in parts.items()} == pytest.approx(
        {"left": 1 / 6, "other left": 1 / 6, "right": 2 / 3}
    )
    assert error is None


def test_many_causes_are_sampled_sum_to_the_whole_and_state_their_error():
    factors = dict(zip("abcdefghij", [1.1, 0.8, 1.5, 1.2, 0.9, 1.3, 1.05, 2.0, 0.7, 1.0], strict=True))
    calls = []

    def multiply(some):
        calls.append(some)
        return np.array([np.prod([factors[name] for name in sorted(some)])])

    parts, error = split_change(list(factors), multiply)
    assert len(calls) < 2**7
    assert sum(parts.values())[0] == pytest.approx(np.prod(list(factors.values())) - 1)
    assert parts["j"][0] == 0
    # The Shapley value of a product is an integral along the diagonal.
    t = np.linspace(0, 1, 2001)
    others = np.prod([1 + t * (factor - 1) for name, factor in factors.items() if name != "h"], axis=0)
    assert abs(parts["h"][0] - np.trapezoid(others, t)) < 4 * error < 0.2
