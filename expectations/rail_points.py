"""Operating points: each in one place, and once on each line."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check, expect_any, expect_unique, expect_within
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

SAME_PLACE_M = 1000  # a large station's lines may each give it a place of their own


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table = delivery.table
    message = msg("No operating point has coordinates or a kilometre.")
    remedy = msg("Add the columns east and north, or line and km.")
    yield expect_any("no_place", table[["east", "km"]].notna().any(axis=1).rename("point"), message, remedy)

    places = table.groupby("point")[["east", "north"]]
    spread = ((places.transform("max") - places.transform("min")) ** 2).sum(axis=1) ** 0.5
    message = msg("The operating point has places more than {metres:,} m apart.", metres=SAME_PLACE_M)
    remedy = msg("Mend the coordinates, or give each point a code of its own.")
    yield expect_within("two_places", spread.round().rename("point"), (0, SAME_PLACE_M), message, remedy, "warning")
    yield expect_unique(table[table["line"] != ""], "point", "line", "km", severity="warning")
