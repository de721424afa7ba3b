"""Cells that give no value: blank ones, and faulty ones."""

from dataclasses import dataclass

import pandas as pd

BLANKS = ("", "-", "–", "—", "nul", "null", "none", "nan", "na", "n/a", "#n/a", "#nv", "k.a.", "n.a.", "<na>")


@dataclass(frozen=True)
class Fault:
    """Cells of one column that cannot be used. It becomes a finding once their file and header are known."""

    where: pd.Series
    check: str
    message: str  # `{}` stands for some of the cells
    remedy: str = ""
    is_warning: bool = False
    part: int = 0  # which of a point's two columns


def find_blanks(text: pd.Series) -> pd.Series:
    return text.str.lower().isin(BLANKS)


def find_empty(values: pd.Series) -> pd.Series:
    """Among values that are read, an empty text is '' and anything else is missing."""
    return values.isna() | (values == "") if isinstance(values.dtype, pd.StringDtype) else values.isna()


def leave_out_faulty(where: pd.Series, faults: list[Fault]) -> pd.Series:
    """An unreadable cell has no value, but must not be told as empty too."""
    for fault in faults:
        where = where & ~fault.where
    return where
