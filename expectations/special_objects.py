"""Special objects: each a point or a sound area."""

from collections.abc import Iterable

import pandas as pd

from rescreen.expectations.checks import Check
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.pipeline.checks import check_objects
from rescreen.sources.delivery import Delivery


class ExpectObjectsToHaveAPlace(TableExpectation):
    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        return check_objects(table, {})


def list_checks(delivery: Delivery) -> list[Check]:
    with_shapes = pd.DataFrame(delivery.table).astype({"geometry": object})
    return [Check("objects", ExpectObjectsToHaveAPlace(), table=with_shapes)]
