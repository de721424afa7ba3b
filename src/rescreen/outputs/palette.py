"""How the colours are drawn everywhere. Width and dash say the same as hue."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    line: str
    tint: str  # behind black text
    width: float  # in pixels
    is_dashed: bool = False


STYLES = {
    "green": Style("#2e8b6b", "#d5ece2", 1.5),
    "yellow": Style("#e0b400", "#fbf0bd", 3.5),
    "orange": Style("#ea7317", "#fbd9b9", 5.5),
    "red": Style("#a8122b", "#f2bcc3", 8),
    "unknown": Style("#6b7480", "#e3e6ea", 2, is_dashed=True),
}
