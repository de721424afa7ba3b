"""An answer to a question as it is shown: a sentence to quote, what it rests on, and its tables and plots."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rescreen.messages import Message, msg


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]  # one that begins with '>' is over numbers
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Answer:
    title: str
    summary: str
    notes: Sequence[str]
    tables: Sequence[Table]
    plots: Mapping[str, str] = field(default_factory=dict)  # caption → SVG


def right(header: str) -> Message:
    """Mark a header as one over numbers."""
    return msg(">{header}", header=header)
