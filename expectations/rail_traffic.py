"""Train counts: freight among them, in tonnes a year, on sections that have a place."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check, expect_any, expect_none
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

LEAST_TONNES = 100_000  # on the busiest section


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table = delivery.table
    tonnes = table["gross_tonnes"][table["kind"] == "freight"]
    message = msg("No row has tonnes of freight. Taken as a year without freight, every line would look safe.")
    yield expect_any("no_freight", tonnes > 0, message, msg("Supply the freight rows too."))
    if (tonnes > 0).any():
        message = msg("No section has {tonnes:,} t of freight.", tonnes=LEAST_TONNES)
        remedy = msg("Check that these are tonnes a year, and neither a day's nor thousands.")
        yield expect_any("little_freight", tonnes >= LEAST_TONNES, message, remedy, "doubt")
    message = msg("The freight has no tonnes. That is not taken for zero.")
    yield expect_none("empty", tonnes.isna(), "gross_tonnes", message, msg("Fill it in."), "warning")
    remedy = msg("If it lies in your area, give its points in [sources.rail_points].")
    yield expect_none(
        "empty", table["geometry"].isna(), "geometry", msg("The section has no geometry."), remedy, "warning"
    )
