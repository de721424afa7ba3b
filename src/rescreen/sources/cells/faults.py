"""Cells that give no value: blank ones, and faulty ones."""

from dataclasses import dataclass

import pandas as pd

from rescreen.messages import Message, join, msg

BLANKS = ("", "-", "–", "—", "nul", "null", "none", "nan", "na", "n/a", "#n/a", "#nv", "k.a.", "n.a.", "<na>")


@dataclass(frozen=True)
class Fault:
    """Cells of one column that cannot be used. It becomes a finding once their file and header are known."""

    where: pd.Series
    check: str
    message: Message  # without its full stop, as some of the cells follow
    remedy: str = ""
    is_warning: bool = False
    part: int = 0  # which of a point's two columns

    def describe(self, cells: list[str]) -> Message:
        examples = list(dict.fromkeys(repr(cell[:40]) for cell in cells if cell))
        return msg("{text}.", text=join([self.message, ", ".join(examples[:3])], ": "))


def find_blanks(text: pd.Series) -> pd.Series:
    return text.str.lower().isin(BLANKS)


def find_empty(values: pd.Series) -> pd.Series:
    """Tell which values are empty once read: '' for a text, and missing for anything else."""
    return values.isna() | (values == "") if isinstance(values.dtype, pd.StringDtype) else values.isna()


def leave_out_faulty(where: pd.Series, faults: list[Fault]) -> pd.Series:
    """Return these cells without the faulty ones, which have no value but must not be told as empty too."""
    for fault in faults:
        where = where & ~fault.where
    return where
