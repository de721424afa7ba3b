"""The base of expectations that judge a whole table, and tell their own findings.

Only this file uses classes that Great Expectations does not mark as public. For their sake pyproject.toml allows
only the minor versions that were tested.
"""

from collections.abc import Iterable
from typing import Any, ClassVar

import pandas as pd
from great_expectations.core.metric_domain_types import MetricDomainTypes
from great_expectations.execution_engine import PandasExecutionEngine
from great_expectations.expectations.expectation import BatchExpectation
from great_expectations.expectations.metrics.metric_provider import metric_value
from great_expectations.expectations.metrics.table_metric_provider import TableMetricProvider

from rescreen.findings import Finding
from rescreen.messages.storing import Worded


class Found(Worded):
    """Findings on their way through the library, which keeps only what JSON can hold."""

    findings: list[Finding]


class WholeTable(TableMetricProvider):
    metric_name = "table.whole"

    @metric_value(engine=PandasExecutionEngine)
    def _pandas(cls, execution_engine: Any, metric_domain_kwargs: dict, **_: Any) -> pd.DataFrame:
        return execution_engine.get_compute_domain(metric_domain_kwargs, MetricDomainTypes.TABLE)[0]


class TableExpectation(BatchExpectation):
    """An expectation with its own `find_faults`. A finding's column is the tidy one, and gets the file's header."""

    metric_dependencies: ClassVar[tuple[str, ...]] = ("table.whole",)

    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        raise NotImplementedError

    def _validate(self, metrics: Any, runtime_configuration: Any = None, execution_engine: Any = None) -> dict:
        found = Found(findings=list(self.find_faults(metrics["table.whole"])))
        result = {"observed_value": len(found.findings), "details": {"found": found.model_dump_json()}}
        return {"success": not found.findings, "result": result}
