"""The one path from checks, through Great Expectations, to findings."""

import threading
import warnings
from collections.abc import Sequence
from dataclasses import replace

import great_expectations as gx
import pandas as pd
from great_expectations.core import ExpectationValidationResult as Result
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.types.base import DataContextConfig, InMemoryStoreBackendDefaults

from rescreen.expectations.checks import Check
from rescreen.expectations.custom import Found
from rescreen.findings import Finding, Severity
from rescreen.messages import msg
from rescreen.sources.corrections import format_correction
from rescreen.sources.delivery import Delivery
from rescreen.sources.role import get_role
from rescreen.sources.table.raw import write_cell

ONE_AT_A_TIME = threading.Lock()  # the library keeps the newest context in a global


def run_checks(checks: Sequence[Check], table: pd.DataFrame, delivery: Delivery | None = None) -> list[Finding]:
    """Run the checks as one suite per frame, and return their findings in the order of the checks."""
    frames = [table if check.table is None else check.table for check in checks]
    results: dict[int, Result] = {}
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
        batches = _make_batches()
        for frame in {id(frame): frame for frame in frames}.values():
            own = {at: check for at, check in enumerate(checks) if frames[at] is frame}
            results |= _run_suite(batches, own, frame)
    failed = [at for at in range(len(checks)) if not results[at].success]
    return [
        replace(finding, holds=True) if checks[at].severity == "doubt" else finding
        for at in failed
        for finding in _tell(checks[at], results[at], frames[at], delivery)
    ]


def _make_batches() -> BatchDefinition:
    stores = InMemoryStoreBackendDefaults(init_temp_docs_sites=False)
    config = DataContextConfig(store_backend_defaults=stores, analytics_enabled=False)
    context = gx.get_context(project_config=config, mode="ephemeral")
    context.variables.progress_bars = {"globally": False}  # type: ignore[assignment]  # its class is not public
    asset = context.data_sources.add_pandas("rescreen").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("whole")


def _run_suite(batches: BatchDefinition, checks: dict[int, Check], frame: pd.DataFrame) -> dict[int, Result]:
    # The library hashes every column that it is given, which is slow for text and worse for geometry.
    named = {name for check in checks.values() for name in _list_columns(check) or frame.columns}
    plain = pd.DataFrame(frame)[[name for name in frame if frame[name].dtype != "geometry" and name in named]]
    expectations = [
        check.expectation.copy(
            update={"meta": {"at": at}, "severity": "critical" if check.severity == "blocking" else "warning"}
        )
        for at, check in checks.items()
    ]
    suite = gx.ExpectationSuite("checks", expectations=expectations)
    batch = batches.get_batch({"dataframe": plain.reset_index(drop=True)})
    results = batch.validate(suite, result_format="COMPLETE").results
    return {one.expectation_config.meta["at"]: one for one in results if one.expectation_config}


def _list_columns(check: Check) -> list[str]:
    expectation = check.expectation
    return [expectation.column] if hasattr(expectation, "column") else list(getattr(expectation, "column_list", ()))


def _tell(check: Check, result: Result, frame: pd.DataFrame, delivery: Delivery | None) -> list[Finding]:
    if not result.result:  # an expectation that could not be judged must never pass for a warning
        raise RuntimeError(f"the check '{check.name}' could not run: {result.exception_info}")
    headers = delivery.headers if delivery else {}
    if found := result.result.get("details", {}).get("found"):
        findings = Found.model_validate_json(found).findings
        return [replace(one, column=headers.get(one.column, one.column)) for one in findings]
    columns, rows = _list_columns(check), frame.iloc[result.result.get("unexpected_index_list") or []]
    column = getattr(check.expectation, "column", "")
    severity: Severity = "blocking" if check.severity == "blocking" else "warning"
    finding = Finding(check.name, severity, check.message, check.remedy, column=column)
    if delivery:
        header = headers.get(column, column if column in delivery.table else "")
        finding = replace(finding, file="" if check.name == "change" else delivery.file, column=header)
        rows = rows.assign(**{name: delivery.table[name].loc[rows.index] for name in ("file", "row")})
    if rows.empty or "row" not in rows:
        return [_quote_values(finding, rows[columns])]
    findings = []
    for _, some in rows.sort_values("row", kind="stable").groupby("file"):
        is_mendable = check.name == "range" and check.table is None
        correction = _offer_correction(some, column, delivery) if delivery and is_mendable else ""
        findings += replace(_quote_values(finding, some[columns]), correction=correction).point_at(some)
    return findings


def _quote_values(finding: Finding, values: pd.DataFrame) -> Finding:
    examples = dict.fromkeys(" ".join(map(write_cell, row)).strip() for row in values[:100].to_numpy(object))
    found = ", ".join(list(filter(None, examples))[:3])
    message = msg("{message} Found: {found}.", message=finding.message, found=found)
    return replace(finding, message=message) if found else finding


def _offer_correction(rows: pd.DataFrame, column: str, delivery: Delivery) -> str:
    """Offer text for the first row out of range. It names the row by its key, if that names no other."""
    where = {name: rows[name].iloc[0] for name in get_role(delivery.role).key if name in rows}
    if not where or (delivery.table[list(where)] == pd.Series(where)).all(axis=1).sum() != 1:
        where = {"file": rows["file"].iloc[0], "row": rows["row"].iloc[0]}
    return format_correction(delivery.role, where, column, rows[column].iloc[0], "THE RIGHT VALUE")
