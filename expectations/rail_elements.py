"""A user's own elements: each one line of about 100 m."""

from collections.abc import Iterator
from dataclasses import replace

from rescreen.expectations.checks import Check, expect_between, expect_within
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

LONGEST_M = 300


def list_checks(delivery: Delivery) -> Iterator[Check]:
    shapes = delivery.table["geometry"]
    lengths, parts = shapes.length.round(3).rename("geometry"), shapes.count_geometries().rename("geometry")
    message, remedy = msg("The line has only one point (0 km)."), msg("Draw it again.")
    yield expect_within("one_point", lengths, (0.001, None), message, remedy)
    message, remedy = msg("The element is in pieces."), msg("Join them, or give each an id.")
    yield expect_within("pieces", parts, (None, 1), message, remedy)
    is_short = expect_between("geometry", (None, LONGEST_M), "m", "warning")
    yield replace(is_short, remedy=msg("An element is judged at its midpoint alone: cut it."), table=lengths.to_frame())
