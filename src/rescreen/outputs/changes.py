"""What changed on each element, set beside the elements themselves."""

import numpy as np
import pandas as pd

from rescreen.outputs.palette import CHANGE_STYLES
from rescreen.release.records.comparison import Comparison
from rescreen.risk.criteria import COLOURS

CHANGES = tuple(CHANGE_STYLES)
NOTABLE_CHANGE = 0.01  # of an element's expected deaths


def align_changes(elements: pd.DataFrame, comparison: Comparison | None, mode: str) -> pd.DataFrame:
    """Return each element's earlier colour and exceedance, its change in expected deaths, and the causes' parts."""
    if not comparison or mode not in comparison.elements:
        return pd.DataFrame(index=elements.index)
    changes = comparison.elements[mode]
    present = changes[changes["colour_after"].notna()].set_index("element_id")
    names = ["colour_before", "exceedance_before", "change", *(name for name in changes if name.startswith("cause_"))]
    return present[names].reindex(elements["element_id"]).set_axis(elements.index)


def rank_colours(colours: pd.Series) -> np.ndarray:
    rank = pd.Index(COLOURS).get_indexer(colours)
    return np.where(rank < 0, COLOURS.index("unknown"), rank)


def classify_changes(elements: pd.DataFrame, changes: pd.DataFrame) -> np.ndarray:
    """Return each element's position in CHANGES."""
    if changes.empty:
        return np.zeros(len(elements), int)
    was, now = rank_colours(changes["colour_before"]), rank_colours(elements["colour"])
    is_unknown, change = np.maximum(was, now) == COLOURS.index("unknown"), changes["change"].to_numpy(float)
    notable = NOTABLE_CHANGE * np.abs(elements["expected_deaths"].to_numpy(float) - change)
    tests = {
        "worse": np.where(is_unknown, elements["colour"].isin(["orange", "red"]), now > was),
        "not comparable": is_unknown,
        "better": now < was,
        "higher": change > notable,
        "lower": change < -notable,
    }
    return np.select(list(tests.values()), [CHANGES.index(name) for name in tests], CHANGES.index("same"))
