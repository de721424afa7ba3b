"""Traffic counts: each counter once, with usual traffic and no more lorries than vehicles."""

import great_expectations.expectations as gxe

from rescreen.expectations.checks import Check, expect_basics, expect_between, expect_unique
from rescreen.road.roles.road_counts import HEAVY_MONTHS, MONTHS
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> list[Check]:
    table = delivery.table
    excess = table[["heavy_aadt", *HEAVY_MONTHS]] - table[["aadt", *MONTHS]].to_numpy()
    return [
        *expect_basics(delivery),
        expect_unique("counter"),
        expect_between("aadt", 100, 200_000, severity="warning", unit="vehicles/day"),
        Check(
            "heavy_share",
            gxe.ExpectColumnValuesToBeBetween(column="heavy_aadt", max_value=0),
            "There are more heavy goods vehicles than vehicles, by this many a day.",
            "Mend the file, or add a correction.",
            table=table[["file", "row"]].assign(heavy_aadt=excess.max(axis=1)),
        ),
    ]
