"""The derivative measure and Sobol's indices, for any model that works on whole arrays."""

from collections.abc import Callable

import numpy as np
from scipy import stats

Model = Callable[[np.ndarray], np.ndarray]  # inputs × runs → one output for each run
STEP = 1e-6
SEED = 0


def find_elasticities(model: Model, base: np.ndarray) -> np.ndarray:
    """Return the output's relative change per relative change of each input; NaN if the output is 0."""
    steps = np.diag(base * STEP)
    outputs = model(np.column_stack([base[:, None] + steps, base[:, None] - steps, base]))
    above, below = np.split(outputs[:-1], 2)
    return _divide((above - below) / (2 * STEP), outputs[-1])


def share_elasticities(elasticities: np.ndarray) -> np.ndarray:
    """Return the derivative measure. The sum keeps its signs, and where it vanishes there is no measure."""
    total = elasticities.sum()
    return _divide(elasticities, total if abs(total) > STEP * np.abs(elasticities).sum() else 0.0)


def approximate_sobol(elasticities: np.ndarray) -> np.ndarray:
    """Return the first-order indices for ranges that are narrow, and relatively the same for all inputs."""
    return _divide(elasticities**2, (elasticities**2).sum())


def sample_sobol(model: Model, low: np.ndarray, high: np.ndarray, runs: int) -> tuple[np.ndarray, np.ndarray]:
    """Return first-order and total indices for independent uniform inputs, by Saltelli's scheme.

    `runs` is raised to a power of 2, and the model is run that often for each input and twice more.
    """
    if len(low) == 1:  # which scipy cannot take
        varies = np.ptp(model(np.linspace(low, high, runs).T)) > 0
        return np.array([float(varies)]), np.array([float(varies)])
    result = stats.sobol_indices(
        func=lambda unit: np.array([model(low[:, None] + (high - low)[:, None] * unit)]),
        n=2 ** int(np.ceil(np.log2(runs))),
        dists=[stats.uniform()] * len(low),
        rng=np.random.default_rng(SEED),
    )
    # Sampling noise can put an index just outside its bounds.
    return np.clip(np.ravel(result.first_order), 0, 1), np.clip(np.ravel(result.total_order), 0, 1)


def share_variance(draws: np.ndarray, outputs: np.ndarray) -> np.ndarray:
    """Return first-order indices from runs at hand (inputs × runs), for an output that is about linear in them."""
    draws, outputs = draws - draws.mean(axis=1, keepdims=True), outputs - outputs.mean()
    return _divide((draws @ outputs) ** 2 / (draws**2).sum(axis=1), outputs @ outputs)


def _divide(values: np.ndarray, divisor: float) -> np.ndarray:
    return values / divisor if divisor else np.full(len(values), np.nan)
