"""The one path from checks, through Great Expectations, to findings."""

import threading
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)

from rescreen.expectations.checks import Check
from rescreen.findings import Finding
from rescreen.sources.corrections import format_correction
from rescreen.sources.delivery import Delivery
from rescreen.sources.role import get_role
from rescreen.sources.table.raw import write_cell

SEVERITIES = {"warning": "warning", "blocking": "critical"}
ONE_AT_A_TIME = threading.Lock()  # the library keeps the newest context in a global


def run_checks(checks: Sequence[Check], table: pd.DataFrame, delivery: Delivery | None = None) -> list[Finding]:
    """Run the checks as one suite per frame, and return their findings in the order of the checks."""
    frames = [table if check.table is None else check.table for check in checks]
    results: dict[int, Any] = {}
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
        batches = _make_batches()
        for frame in {id(frame): frame for frame in frames}.values():
            own = {at: check for at, check in enumerate(checks) if frames[at] is frame}
            results |= _run_suite(batches, own, frame)
    failed = [at for at in range(len(checks)) if not results[at].success]
    return [finding for at in failed for finding in _tell(checks[at], results[at], frames[at], delivery)]


def _make_batches() -> Any:
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("rescreen").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("whole")


def _run_suite(batches: Any, checks: dict[int, Check], frame: pd.DataFrame) -> dict[int, Any]:
    plain = pd.DataFrame(frame)[_list_needed(checks.values(), frame)]
    expectations = [
        check.expectation.copy(update={"meta": {"at": at}, "severity": SEVERITIES[check.severity]})
        for at, check in checks.items()
    ]
    suite = gx.ExpectationSuite("checks", expectations=expectations)
    batch = batches.get_batch({"dataframe": plain.reset_index(drop=True)})
    results = batch.validate(suite, result_format="COMPLETE").results
    return {result.expectation_config.meta["at"]: result for result in results}


def _list_needed(checks: Iterable[Check], frame: pd.DataFrame) -> list[str]:
    """The library hashes whatever it is given, which is slow for text and very slow for geometry."""
    names = [name for name in frame if frame[name].dtype != "geometry"]
    needed = {"row"}
    for expectation in (check.expectation for check in checks):
        own = getattr(expectation, "column_list", None) or [getattr(expectation, "column", None)]
        if own == [None] and not isinstance(expectation, gx.expectations.ExpectTableRowCountToBeBetween):
            return names
        needed |= set(own)
    return [name for name in names if name in needed]


def _tell(check: Check, result: Any, frame: pd.DataFrame, delivery: Delivery | None) -> list[Finding]:
    if not result.result:  # an expectation that could not be judged must never pass for a warning
        raise RuntimeError(f"the check '{check.name}' could not run: {result.exception_info}")
    if "findings" in result.result.get("details", {}):
        return [Finding(**one | {"rows": tuple(one["rows"])}) for one in result.result["details"]["findings"]]
    kwargs = result.expectation_config.kwargs
    column = kwargs.get("column", "")
    header = delivery.headers.get(column, column if column in delivery.table else "") if delivery else column
    file = delivery.file if delivery else ""
    finding = Finding(check.name, check.severity, check.message, check.remedy, file=file, column=header)
    rows = frame.iloc[result.result.get("unexpected_index_list") or []]
    columns = [column] if column else list(kwargs.get("column_list", ()))
    if rows.empty or not {"file", "row"} <= set(rows):
        return [_quote_values(finding, rows[columns])]
    findings = []
    for _, some in rows.sort_values("row", kind="stable").groupby("file"):
        correction = _offer_correction(check, some, column, delivery)
        findings += replace(_quote_values(finding, some[columns]), correction=correction).point_at(some)
    return findings


def _quote_values(finding: Finding, values: pd.DataFrame) -> Finding:
    examples = dict.fromkeys(" ".join(map(write_cell, row)).strip() for row in values[:100].to_numpy(object))
    found = ", ".join(list(filter(None, examples))[:3])
    return replace(finding, message=f"{finding.message} Found: {found}.") if found else finding


def _offer_correction(check: Check, rows: pd.DataFrame, column: str, delivery: Delivery | None) -> str:
    """Offer text for the first row out of range, provided that its key names no other row."""
    if check.name != "range" or check.table is not None or delivery is None:
        return ""
    where = {name: rows[name].iloc[0] for name in get_role(delivery.role).key if name in rows}
    if not where or (delivery.table[list(where)] == pd.Series(where)).all(axis=1).sum() != 1:
        where = {"file": rows["file"].iloc[0], "row": rows["row"].iloc[0]}
    return format_correction(delivery.role, where, column, rows[column].iloc[0], "THE RIGHT VALUE")
