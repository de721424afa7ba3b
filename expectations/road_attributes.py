"""Stretches of road: each says where it lies, and its values fit together."""

from collections.abc import Iterator
from functools import partial

from rescreen.expectations.checks import Check, expect_none
from rescreen.expectations.stretches import expect_places
from rescreen.messages import msg
from rescreen.road.faults import SUM_SLACK
from rescreen.road.method.inputs import GOODS_SHARES, TRAFFIC_SHARES
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table, refuse = delivery.table, partial(expect_none, "stretch")
    yield from expect_places(table, "road")
    is_overfull = table["oil_volume"] > table["basin_volume"]
    yield refuse(is_overfull, "oil_volume", msg("It exceeds basin_volume."), msg("Give 0 to basin_volume."))
    for names in (GOODS_SHARES, TRAFFIC_SHARES):
        message, remedy = msg("{sum} exceeds 1.", sum=" + ".join(names)), msg("Give shares that sum to at most 1.")
        yield refuse(table[list(names)].sum(axis=1) > 1 + SUM_SLACK, names[0], message, remedy)
