"""Stations: each can be placed, by its coordinates or by the code of its operating point."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check, expect_none
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> Iterator[Check]:
    is_lost = delivery.table["east"].isna() & (delivery.table["code"] == "")
    yield expect_none("empty", is_lost, "east", msg("The row has no place."), msg("Fill it in."), "warning")
