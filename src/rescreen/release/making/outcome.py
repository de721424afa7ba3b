"""How an update ended."""

from pathlib import Path
from typing import Any

from rescreen.findings import Finding
from rescreen.messages.storing import Text, Worded
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.manifest import ModeSummary


class Outcome(Worded):
    status: str  # published, unchanged or held
    release: int | None = None
    path: Path | None = None
    note: Text = ""
    held_for: list[Text] = []
    modes: dict[str, ModeSummary] = {}
    change: ComparisonSummary | None = None
    findings: list[Finding] = []

    def as_json(self) -> dict[str, object]:
        exclude: dict[str, Any] = {"modes": {"__all__": {"columns", "flags", "parameter_groups"}}, "change": {"modes"}}
        data = self.model_dump(mode="json", exclude=exclude)
        del data["messages"]  # most are those of the columns
        return data | {"report": self.path and str(self.path / "report.html")}
