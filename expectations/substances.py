"""Table A of ADR/RID: UN numbers, classes and codes as the rules write them. A UN number may have many rows."""

from collections.abc import Iterator

import great_expectations.expectations as gxe

from rescreen.expectations.checks import MEND, Check
from rescreen.messages import msg
from rescreen.sources.delivery import Delivery

CLASSES = ["1", "2", "3", "4.1", "4.2", "4.3", "5.1", "5.2", "6.1", "6.2", "7", "8", "9"]


def list_checks(delivery: Delivery) -> Iterator[Check]:
    has_digits = gxe.ExpectColumnValuesToMatchRegex(column="un_number", regex=r"^\d{4}$")
    yield Check("un_number", has_digits, msg("A UN number has four digits."), MEND)
    has_class = gxe.ExpectColumnValuesToBeInSet(column="hazard_class", value_set=CLASSES)
    yield Check("class", has_class, msg("This is no class of ADR/RID."), msg("Write it like 3 or 6.1."))
    has_code = gxe.ExpectColumnValuesToMatchRegex(column="code", regex=r"^(\d[A-Z]+|\W*|[A-Z]{6,}.*)$")
    message = msg("This is no classification code of a gas, so the rules may not weigh it.")
    gases = delivery.table[delivery.table["hazard_class"] == "2"]
    yield Check("code", has_code, message, msg("Write it like 2F or 2TOC."), "warning", gases)
