"""Files that are named on the command line, read and validated outside a run."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from rescreen.config.reading import LV95, ReadOptions
from rescreen.errors import DataError, raise_if_blocking
from rescreen.findings import Finding
from rescreen.sources.cells.coordinates import EUROPE, choose_system
from rescreen.sources.delivery import Delivery
from rescreen.sources.read import read_coverage, read_source, understand_source

EUROSTAT_HEADERS = ("GRD_ID", "X_LLC")


class CheckReport(BaseModel):
    """What was understood of a file."""

    status: str = "blocked"
    ok: bool = False
    role: str
    file: str
    layout: str | None = None
    year: int | None = None
    rows: int = 0
    totals: Mapping[str, float] = {}
    columns: Mapping[str, str] = {}
    crs: str | None = None
    extent: tuple[float, ...] | None = None
    findings: list[Finding]


def check_file(role: str, file: Path, options: ReadOptions, crs: str | None, coverage: Path | None) -> CheckReport:
    """Check a file. Without a workspace's `crs` it is read into LV95, unless it is in another system of metres."""
    if coverage:
        options = options.model_copy(update={"coverage": read_coverage(coverage, crs or choose_system(options.crs))})
    try:
        read = understand_source(role, {file.name: file}, options, crs or choose_system(options.crs))
        if not crs and read.crs == LV95 and read.headers.get("east", "").upper() in EUROSTAT_HEADERS:
            read = understand_source(role, {file.name: file}, options, EUROPE)
    except DataError as error:
        return CheckReport(role=role, file=file.name, findings=list(error.findings))
    findings = _validate(read)
    is_ok = all(finding.severity != "blocking" for finding in findings)
    return CheckReport(
        status="accepted" if is_ok else "blocked", ok=is_ok, role=role, file=file.name, layout=read.layout,
        year=read.year, rows=len(read.table), totals=read.totals, columns=read.headers,
        crs=read.crs if read.extent else None, extent=read.extent, findings=findings,
    )  # fmt: skip


def read_validated(role: str, files: Mapping[str, Path], crs: str = LV95) -> Delivery:
    delivery = read_source(role, files, ReadOptions(), crs)
    raise_if_blocking(findings := _validate(delivery))
    return replace(delivery, findings=tuple(findings))


def _validate(delivery: Delivery) -> list[Finding]:
    from rescreen.expectations import validate_delivery  # slow to load

    return [*delivery.findings, *validate_delivery(delivery)]
