"""Protection zones: some of type S1, which show where the wells are."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check, expect_any
from rescreen.expectations.maps import expect_coverage
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table = delivery.table
    message = msg("There is no zone S1, so the map shows no well.")
    yield expect_any(
        "no_s1", table["type"] == "S1", message, msg("Supply the zones S1, S2 and S3, not the wider areas.")
    )
    yield from expect_coverage(delivery, table["geometry"][table["type"] != "other"].to_numpy())
