"""Residents: each cell once, and no more people than a cell can hold."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check, expect_any, expect_between, expect_unique
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

MOST_PER_HECTARE = 20_000


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table = delivery.table
    hectares = max(1.0, (table["cell_size_m"].max() / 100) ** 2)
    yield expect_between("persons", (None, MOST_PER_HECTARE * hectares), severity="warning")
    message, remedy = msg("No row has any people."), msg("Check that the right column is read.")
    yield expect_any("nobody", table["persons"] > 0, message, remedy)
    yield expect_unique(table[table["cell_size_m"] > 0], "east", "north")  # buildings may share a point
