"""Checks of a table of speeds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.expectations.checks import Check, expect_basics, expect_between
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.messages import list_some
from rescreen.rail.method.speeds import order_ranges
from rescreen.sources.delivery import Delivery

BACKWARDS = Finding(
    "speed_range",
    "blocking",
    "These ranges run backwards",
    "Give the lower kilometre first, also for the opposite direction.",
)
GAP = Finding(
    "speed_gap",
    "warning",
    "There is a gap before these rows",
    "Fill it. A short one takes the speed that follows, and a long one has none.",
)
OVERLAP = Finding(
    "speed_overlap",
    "warning",
    "These rows overlap an earlier one",
    "Keep one speed for each place. Until then both count.",
)
NO_LENGTH = Finding(
    "speed_overlap", "warning", "These rows end where they begin, and hold for 0 km.", "Check their kilometres."
)


class ExpectRangesToFollowEachOther(TableExpectation):
    """Each finding names the km at stake."""

    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        rows = order_ranges(table)
        start, end, reached = rows["from_km"], rows["to_km"], rows["reached_km"]
        yield from _tell(BACKWARDS, rows.assign(km=start - end))
        yield from _tell(GAP, rows.assign(km=start - reached))
        yield from _tell(OVERLAP, rows.assign(km=np.minimum(reached, end) - start))
        yield from NO_LENGTH.point_at(rows[start == end])


def _tell(fault: Finding, rows: pd.DataFrame) -> Iterator[Finding]:
    for _, part in rows[rows["km"].round(6) > 0].groupby("file", observed=True):
        message = f"{fault.message}: {part['km'].sum():,.3f} km on line {list_some(part['line'].unique())}."
        yield from replace(fault, message=message).point_at(part)


def list_checks(delivery: Delivery) -> list[Check]:
    return [
        *expect_basics(delivery),
        expect_between("speed_kmh", 10, 250, "warning", "km/h"),
        Check("ranges", ExpectRangesToFollowEachOther()),
    ]
