"""Wells: some that count, with yields that can be true."""

from collections.abc import Iterator

import shapely

from rescreen.expectations.checks import Check, expect_any, expect_none
from rescreen.expectations.maps import expect_coverage
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table = delivery.table
    message, remedy = msg("No well is in use for public drinking water."), msg("Check what this column means.")
    yield expect_any("no_well", table["counted"].rename("state"), message, remedy)
    is_falling = table["yield_at_most"].between(0, table["yield"], inclusive="left")
    message, remedy = msg("The class ends below its start."), msg("Write the lower yield first.")
    yield expect_none("yield_class", is_falling, "yield", message, remedy)
    is_dry = table["counted"] & (table["yield"] == 0) & table["yield_at_most"].isna()
    message, remedy = msg("A well that yields 0 can come to no harm."), msg("If the yield is not known, write -1.")
    yield expect_none("no_yield", is_dry, "yield", message, remedy, "warning")
    yield from expect_coverage(delivery, shapely.points(table.loc[table["counted"], ["east", "north"]].to_numpy(float)))
