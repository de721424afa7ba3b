"""Scenarios as the road method lays them out, and the curve that several sets of them make together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from rescreen.risk.curves import Curves, cumulate

INDEX_STEPS = 1000  # a severity index is rounded to three decimals


@dataclass(frozen=True)
class Scenarios:
    """Unrounded extents, and frequencies per year and 100 m, as scenarios × elements."""

    extent: np.ndarray
    frequency: np.ndarray
    closing: np.ndarray

    def expect(self, damage: np.ndarray) -> np.ndarray:
        # Row by row: numpy's own sum takes another order when there is only one element.
        return reduce(np.add, damage * self.frequency)


def round_scenarios(scenarios: Scenarios, steps: int) -> tuple[np.ndarray, ...]:
    """Round extents to whole steps, halves upwards, and lay the scenarios out as elements × scenarios."""
    extent = ((scenarios.extent if steps == 1 else scenarios.extent * steps) + 0.5).astype(np.int32)
    return np.ascontiguousarray(extent.T), np.ascontiguousarray(scenarios.frequency.T), scenarios.closing


def pool_scenarios(parts: Sequence[tuple[np.ndarray, ...]], steps: int) -> Curves:
    """Pool rounded scenarios into one curve."""
    extents, frequencies, closings = zip(*parts, strict=True)
    extent, frequency = (np.hstack(one) if len(one) > 1 else one[0] for one in (extents, frequencies))
    curves = cumulate(extent, frequency, reduce(np.add, closings))
    return curves if steps == 1 else Curves(curves.extent / steps, curves.frequency, curves.closing)


def tabulate_scenarios(rows: list[tuple]) -> pd.DataFrame:
    """Make a table of one element's scenarios. Their names stay messages, which a column of text would not keep."""
    types = {"curve": "str", "scenario": object, "extent": float, "frequency": float}
    return pd.DataFrame(rows, columns=list(types), dtype=object).astype(types)
