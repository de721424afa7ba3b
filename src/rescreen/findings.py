"""The one way to tell a user that something is wrong with the data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from rescreen.messages import Message, join, list_some, msg
from rescreen.messages.storing import Text

if TYPE_CHECKING:
    import pandas as pd

Severity = Literal["note", "warning", "blocking"]  # a note asks nothing of anybody
SEVERITIES = {"note": msg("note"), "warning": msg("warning"), "blocking": msg("blocking")}
CORRECTIONS_FILE = "corrections.toml"  # its rows are the numbers of its corrections


@dataclass(frozen=True)
class Finding:
    """What was found, where, and what to do about it."""

    check: str
    severity: Severity
    message: Text
    remedy: Text = ""
    role: str = ""
    file: str = ""
    column: str = ""  # as the file spells it
    rows: tuple[int, ...] = ()  # as a spreadsheet counts them
    correction: str = ""  # text to paste into corrections.toml
    holds: bool = False  # a doubt that the risk is understated, which a person must approve
    # An update adds the rest.
    id: str = ""  # stays the same until its data change
    km: float = 0.0  # of the elements that it touches
    weight: float = 0.0  # their km times their exceedance factors
    is_outside: bool = False  # none of its rows has a place in the area
    acknowledged: str = ""  # who has accepted it, and why

    @property
    def is_open(self) -> bool:
        return self.severity != "note" and not self.acknowledged

    @property
    def line(self) -> Message:
        """The text behind its severity."""
        return join([SEVERITIES[self.severity], self.text], ": ")

    @property
    def place(self) -> Message:
        rows, is_one = list_some(self.rows), len(self.rows) == 1
        if self.file == CORRECTIONS_FILE:
            rows = msg("correction {rows}", rows=rows) if is_one else msg("corrections {rows}", rows=rows)
        else:
            rows = msg("row {rows}", rows=rows) if is_one else msg("rows {rows}", rows=rows)
        column = self.column and msg("column '{name}'", name=self.column)
        return join([self.file or self.role, rows if self.rows else "", column], ", ")

    @property
    def statement(self) -> Message:
        """The place and the message, without the remedy."""
        return join([self.place, msg(self.message)], ": ")

    @property
    def text(self) -> Message:
        return join([self.place, join([msg(self.message), msg(self.remedy)])], ": ")

    def point_at(self, rows: "pd.DataFrame") -> list["Finding"]:
        """Return this finding once for each file among these rows of a tidy table, and not at all without rows."""
        by_file = rows.groupby("file", observed=True)["row"]
        return [replace(self, file=str(file), rows=tuple(sorted(set(part.tolist())))) for file, part in by_file]

    def __str__(self) -> str:
        return self.text[:]


def rank_findings(findings: Iterable[Finding]) -> list[Finding]:
    """Put first what asks most of a person: what blocks or holds, and then what touches the most risk."""
    return sorted(findings, key=lambda one: (not one.is_open, one.severity != "blocking", not one.holds, -one.weight))
