"""What is expected of every map of water: a coverage that its features really fill."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from rescreen.expectations.checks import Check, expect_any
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

MARGIN_M, BLANK_SHARE = 3000, 0.25


def expect_coverage(delivery: Delivery, counted: np.ndarray) -> Iterator[Check]:
    """Judge the coverage by the shapes that count. Where it claims too much, no data would pass for no water."""
    remedy = msg("Set `coverage` to the area that the map shows in full.")
    if delivery.coverage is None:
        message = msg("A workspace must state where this map is complete.")
        yield expect_any("no_coverage", pd.Series([False], name="coverage"), message, remedy, "warning")
        return
    is_met = len(shapely.STRtree(counted).query(delivery.coverage, "intersects")) > 0
    message = msg("No feature that counts lies within the coverage.")
    yield expect_any("outside_coverage", pd.Series([is_met], name="coverage"), message, remedy)
    if is_met:
        hull = shapely.convex_hull(shapely.geometrycollections(shapely.envelope(counted))).buffer(MARGIN_M)
        blank = delivery.coverage.difference(hull).area / delivery.coverage.area
        message = msg("{share:.0%} of the coverage lie far beyond the outermost features.", share=blank)
        yield expect_any(
            "wide_coverage", pd.Series([blank <= BLANK_SHARE], name="coverage"), message, remedy, "warning"
        )
