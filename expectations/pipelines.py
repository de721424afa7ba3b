"""Pipelines: pipes that can exist, on lines whose chainage is complete."""

from collections.abc import Iterable

import pandas as pd

from rescreen.expectations.checks import Check, expect_basics
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.pipeline.checks import check_pipes
from rescreen.pipeline.lines import lay_out
from rescreen.sources.delivery import Delivery


class ExpectPipesToBePossible(TableExpectation):
    headers: dict[str, str]

    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        return check_pipes(table, self.headers)


class ExpectStretchesToFormLines(TableExpectation):
    headers: dict[str, str]

    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        return lay_out(table, self.headers)[1]


def list_checks(delivery: Delivery) -> list[Check]:
    with_shapes, headers = pd.DataFrame(delivery.table).astype({"geometry": object}), dict(delivery.headers)
    return [
        *expect_basics(delivery),
        Check("pipes", ExpectPipesToBePossible(headers=headers)),
        Check("lines", ExpectStretchesToFormLines(headers=headers), table=with_shapes),
    ]
