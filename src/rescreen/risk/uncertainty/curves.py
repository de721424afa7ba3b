"""The curves of many samples at once, and what a mode must provide for them."""

from collections.abc import Hashable, Sequence
from typing import Any, Protocol

import numpy as np

from rescreen.risk.criteria import SLACK
from rescreen.risk.curves import Curves
from rescreen.risk.parameters import Parameters
from rescreen.risk.uncertainty.draws import Draws


class Sampler(Protocol):
    """A mode's scenarios of harm to people, with errors laid over their inputs. It is `MODE.sampling.Sampler`."""

    def list_curves(self, position: int, /) -> Sequence[Hashable]:
        """Name the curves whose worst sets the factor of the element at this position."""

    def draw(self, curve: Any, draws: Draws, /) -> tuple[np.ndarray, np.ndarray]:
        """Return a curve's deaths and frequencies, as samples × scenarios. Harmless ones may be left out."""


def cumulate_samples(deaths: np.ndarray, frequency: np.ndarray, parameters: Parameters) -> Curves:
    """Build the severe part of each sample's curve, as `cumulate` does to six digits, but faster.

    A scenario is packed into one whole number that sorts by its deaths, so that no order need be looked up.
    """
    severe = parameters["criteria.severe_deaths"] - SLACK
    packed = np.empty((*deaths.shape, 2), "<f4")
    packed[..., 0], packed[..., 1] = frequency, deaths
    packed.view("<i8")[..., 0].sort(axis=1)
    falling = packed[:, ::-1][:, : (packed[..., 1].max(axis=0) >= severe).sum()]
    summed = falling[..., 0].cumsum(axis=1, dtype=float)
    return Curves(np.ascontiguousarray(falling[..., 1]), summed, summed[:, -1:].sum(axis=1))


def read_frequencies(curves: Curves, deaths: np.ndarray) -> np.ndarray:
    """Return the frequency of at least these deaths: samples × deaths."""
    return np.array([curves.frequency.max(axis=1, where=curves.extent >= one, initial=0) for one in deaths]).T
