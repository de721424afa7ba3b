"""Traffic counts: vehicles a day, and no more lorries than vehicles."""

from rescreen.expectations.checks import MEND, Check, expect_within
from rescreen.expectations.road_traffic import list_checks as expect_vehicles
from rescreen.messages import msg
from rescreen.road.roles.road_counts import HEAVY_MONTHS, MONTHS
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> list[Check]:
    excess = delivery.table[["heavy_aadt", *HEAVY_MONTHS]] - delivery.table[["aadt", *MONTHS]].to_numpy()
    message = msg("There are more heavy goods vehicles than vehicles, by this many a day.")
    return [
        *expect_vehicles(delivery),
        expect_within("heavy_share", excess.max(axis=1).rename("heavy_aadt"), (None, 0), message, MEND),
    ]
