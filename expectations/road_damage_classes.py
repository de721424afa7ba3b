"""Dangerous-goods accidents: one full row for each damage class of the method."""

from collections.abc import Iterator
from dataclasses import replace

import great_expectations.expectations as gxe

from rescreen.expectations.checks import Check, expect_between, expect_none
from rescreen.messages import msg
from rescreen.risk.parameters import load_parameters
from rescreen.road.roles.shared.fields import ROAD_TYPES
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> Iterator[Check]:
    table, classes = delivery.table, list(load_parameters().table("road.damage_classes")["damage_chf"])
    is_distance = table["damage_chf"] == "vehicle_km"
    accidents = table[~is_distance & (table["damage_chf"] != "all")]
    remedy = msg("Give one row for each of {classes}.", classes=", ".join(classes))
    is_known = gxe.ExpectColumnValuesToBeInSet(column="damage_chf", value_set=classes)
    yield Check("unknown_value", is_known, msg("This damage class is not known."), remedy, table=accidents)
    is_whole = gxe.ExpectColumnDistinctValuesToContainSet(column="damage_chf", value_set=classes)
    yield Check("missing_class", is_whole, msg("A damage class is missing."), remedy)
    for name in ROAD_TYPES:
        yield expect_none("empty", accidents[name].isna(), name, msg("The cell is empty."), msg("Write 0 for none."))
        yield replace(expect_between(name, (1e4, None), msg("vehicle-km a year")), table=table[is_distance])
