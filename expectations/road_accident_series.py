"""A yearly series of road accidents: no jump that hints at a change in recording."""

from rescreen.expectations.checks import Check, expect_within
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

USUAL_STEP = 0.25  # of the accident rate from one year to the next
CHANCE = 3  # standard deviations of a count


def list_checks(delivery: Delivery) -> list[Check]:
    table = delivery.table.sort_values("year")
    expected = table["accidents"].shift() * table["vehicle_km"] / table["vehicle_km"].shift()
    change = table["accidents"] - expected
    step = (change / expected).where(change.abs() > CHANCE * (table["accidents"] + expected) ** 0.5, 0)
    message = msg("The accident rate jumps by this share against the year before, more than chance explains.")
    remedy = msg("If the recording changed, the trend is not real: use a series without the break.")
    limits = (-USUAL_STEP, USUAL_STEP)
    return [expect_within("break", step.round(2).rename("accidents"), limits, message, remedy, "warning")]
