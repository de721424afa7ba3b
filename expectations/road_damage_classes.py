"""Dangerous-goods accidents: one full row for each damage class of the method."""

from dataclasses import replace

import great_expectations.expectations as gxe

from rescreen.expectations.checks import Check, expect_basics, expect_between, expect_filled, expect_unique
from rescreen.risk.parameters import load_parameters
from rescreen.road.roles.shared.fields import ROAD_TYPES
from rescreen.sources.delivery import Delivery


def list_checks(delivery: Delivery) -> list[Check]:
    table, classes = delivery.table, list(load_parameters().table("road.damage_classes")["damage_chf"])
    is_distance = table["damage_chf"] == "vehicle_km"
    accidents = table[~is_distance & (table["damage_chf"] != "all")]
    remedy = f"Give one row for each of {', '.join(classes)}."
    is_known = gxe.ExpectColumnValuesToBeInSet(column="damage_chf", value_set=classes)
    is_whole = gxe.ExpectColumnDistinctValuesToContainSet(column="damage_chf", value_set=classes)
    checks = [
        expect_unique("damage_chf"),
        Check("unknown_value", is_known, "This damage class is not known.", remedy, table=accidents),
        Check("missing_class", is_whole, "A damage class is missing.", remedy),
    ]
    for name in ROAD_TYPES:
        checks += [
            replace(expect_filled(name, "The cell is empty. Write 0 for none.", "blocking"), table=accidents),
            replace(expect_between(name, minimum=1e4, unit="vehicle-km a year"), table=table[is_distance]),
        ]
    return [*expect_basics(delivery), *checks]
