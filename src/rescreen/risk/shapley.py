"""Shapley values: each cause's effect, averaged over the orders in which the causes could have come."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import permutations

import numpy as np

MOST_EXACT = 6
SAMPLED_ORDERS = 12


def split_change(
    causes: Sequence[str], evaluate: Callable[[frozenset[str]], np.ndarray]
) -> tuple[dict[str, np.ndarray], float | None]:
    """Split `evaluate(all causes) - evaluate(none)` among the causes.

    With more than MOST_EXACT causes the orders are sampled. The parts still sum to the whole, and the
    second result is then the largest standard error of a part's total.
    """
    value = cache(evaluate)
    is_exact = len(causes) <= MOST_EXACT
    orders = list(permutations(causes)) if is_exact else _sample_orders(causes)
    parts, errors = {}, []
    for cause in causes:
        earlier = [frozenset(order[: order.index(cause)]) for order in orders]
        effects = {group: value(group | {cause}) - value(group) for group in dict.fromkeys(earlier)}
        parts[cause] = np.sum([earlier.count(group) / len(orders) * one for group, one in effects.items()], axis=0)
        if not is_exact:
            pairs = np.array([effects[group].sum() for group in earlier]).reshape(-1, 2).mean(axis=1)
            errors.append(float(pairs.std(ddof=1) / np.sqrt(len(pairs))))
    return parts, max(errors, default=None)


def _sample_orders(causes: Sequence[str]) -> list[tuple[str, ...]]:
    """Each order comes with its reverse, which makes the split of any two causes' joint effect exact."""
    random = np.random.default_rng(0)
    drawn = [tuple(causes[i] for i in random.permutation(len(causes))) for _ in range(SAMPLED_ORDERS // 2)]
    return [order for one in drawn for order in (one, one[::-1])]
