"""The one way to tell a user that something is wrong with the data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd

Severity = Literal["warning", "blocking"]
CORRECTIONS_FILE = "corrections.toml"  # its rows are the numbers of its corrections


@dataclass(frozen=True)
class Finding:
    """What was found, where, and what to do about it."""

    check: str
    severity: Severity
    message: str
    remedy: str = ""
    role: str = ""
    file: str = ""
    column: str = ""  # as the file spells it
    rows: tuple[int, ...] = ()  # as a spreadsheet counts them
    correction: str = ""  # text to paste into corrections.toml

    @property
    def place(self) -> str:
        parts = [self.file or self.role]
        if self.rows:
            noun = "correction" if self.file == CORRECTIONS_FILE else "row"
            parts.append(f"{noun}{'s' * (len(self.rows) > 1)} {list_some(self.rows)}")
        if self.column:
            parts.append(f"column '{self.column}'")
        return ", ".join(filter(None, parts))

    def point_at(self, rows: "pd.DataFrame") -> list["Finding"]:
        """Return this finding once for each file among these rows of a tidy table, and not at all without rows."""
        by_file = rows.groupby("file", observed=True)["row"]
        return [replace(self, file=str(file), rows=tuple(sorted(set(part.tolist())))) for file, part in by_file]

    def __str__(self) -> str:
        text = f"{self.message} {self.remedy}".strip()
        return f"{self.place}: {text}" if self.place else text


def list_some(values: Iterable[object], most: int = 5) -> str:
    """Name the first few values and count the rest."""
    values = list(values)
    shown = ", ".join(map(str, values[:most]))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"
