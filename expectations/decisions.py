"""Decisions: each says where it lies."""

from collections.abc import Iterator

from rescreen.expectations.checks import Check
from rescreen.expectations.stretches import expect_places
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> Iterator[Check]:
    return expect_places(delivery.table, "route")
