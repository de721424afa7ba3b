"""Roads with their own traffic: vehicles a day, and not thousands of them."""

from rescreen.expectations.checks import Check, expect_any
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

LEAST_AADT = 200  # on the busiest road


def list_checks(delivery: Delivery) -> list[Check]:
    message = msg("No road has {count} vehicles a day.", count=LEAST_AADT)
    remedy = msg("Check that these are vehicles, and not thousands of them.")
    return [expect_any("little_traffic", delivery.table["aadt"] >= LEAST_AADT, message, remedy, "doubt")]
