"""How an update ended."""

from pathlib import Path
from typing import Any

from pydantic import BaseModel

from rescreen.findings import Finding
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.manifest import ModeSummary


class Outcome(BaseModel):
    status: str  # published, unchanged or held
    release: int | None = None
    path: Path | None = None
    note: str = ""
    held_for: list[str] = []
    modes: dict[str, ModeSummary] = {}
    change: ComparisonSummary | None = None
    findings: list[Finding] = []

    def as_json(self) -> dict[str, object]:
        exclude: dict[str, Any] = {"modes": {"__all__": {"columns", "flags", "parameter_groups"}}, "change": {"modes"}}
        return self.model_dump(mode="json", exclude=exclude) | {"report": self.path and str(self.path / "report.html")}
