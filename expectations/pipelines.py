"""Pipelines: pipes that can exist, on lines whose chainage is complete."""

from collections.abc import Iterable

import pandas as pd

from rescreen.expectations.checks import Check
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.pipeline.checks import check_pipes
from rescreen.pipeline.lines import lay_out
from rescreen.sources.delivery import Delivery


class ExpectPipesToFormLines(TableExpectation):
    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        return [*check_pipes(table, {}), *lay_out(table, {})[1]]


def list_checks(delivery: Delivery) -> list[Check]:
    return [Check("pipes", ExpectPipesToFormLines(), table=pd.DataFrame(delivery.table).astype({"geometry": object}))]
