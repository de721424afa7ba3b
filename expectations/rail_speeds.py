"""Speeds: ranges of kilometres that follow each other without gap or overlap."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rescreen.expectations.checks import Check
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding, Severity
from rescreen.messages import list_some, msg
from rescreen.rail.method.speeds import order_ranges
from rescreen.sources.delivery import Delivery


class ExpectRangesToFollowEachOther(TableExpectation):
    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        rows = order_ranges(table)
        start, end, reached = rows["from_km"], rows["to_km"], rows["reached_km"]

        def tell(check: str, km: pd.Series, fault: str, remedy: str, severity: Severity) -> Iterator[Finding]:
            for _, part in rows.assign(km=km)[km.round(6) > 0].groupby("file", observed=True):
                lines = list_some(part["line"].unique())
                message = msg("{fault}: {km:,.3f} km on line {lines}.", fault=fault, km=part["km"].sum(), lines=lines)
                yield from Finding(check, severity, message, remedy).point_at(part)

        remedy = msg("Give the lower kilometre first, also for the opposite direction.")
        yield from tell("speed_range", start - end, msg("These ranges run backwards"), remedy, "blocking")
        remedy = msg("Fill it. A short one takes the speed that follows, and a long one has none.")
        yield from tell("speed_gap", start - reached, msg("There is a gap before these rows"), remedy, "warning")
        overlap, remedy = np.minimum(reached, end) - start, msg("Keep one speed for each place. Until then both count.")
        yield from tell("speed_overlap", overlap, msg("These rows overlap an earlier one"), remedy, "warning")
        message, remedy = msg("These rows end where they begin, and hold for 0 km."), msg("Check their kilometres.")
        yield from Finding("speed_overlap", "warning", message, remedy).point_at(rows[start == end])


def list_checks(delivery: Delivery) -> list[Check]:
    return [Check("ranges", ExpectRangesToFollowEachOther())]
