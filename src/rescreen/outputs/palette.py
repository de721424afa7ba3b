"""The one style of all maps, plots and tables. Width and dash say the same as hue."""

from collections.abc import Sequence
from dataclasses import dataclass

from rescreen.messages.terms import name_term


@dataclass(frozen=True)
class Style:
    line: str
    width: float  # in pixels
    tint: str = "#ffffff"  # behind black text
    is_dashed: bool = False


STYLES = {
    "green": Style("#2e8b6b", 1.5, "#d5ece2"),
    "yellow": Style("#e0b400", 3.5, "#fbf0bd"),
    "orange": Style("#ea7317", 5.5, "#fbd9b9"),
    "red": Style("#a8122b", 8, "#f2bcc3"),
    "unknown": Style("#6b7480", 2, "#e3e6ea", is_dashed=True),
}
SHOWN_STYLES = STYLES | {"tunnel": Style("#5b7fa6", 3, "#dde6f0", is_dashed=True)}  # for `show_colours`
CHANGE_STYLES = {
    "same": Style("#aab3bc", 1.2),
    "not comparable": Style("#4b545e", 2, is_dashed=True),
    "lower": Style("#5fa3d6", 3, is_dashed=True),
    "higher": Style("#d288b8", 3),
    "better": Style("#15568f", 7, is_dashed=True),
    "worse": Style("#7d1459", 8),
}
BACKDROP = {
    "built_up": "#ebe7e1",
    "outlines": "#c4bdb4",
    "lakes": "#cfe4f2",
    "rivers": "#a5cbe4",
    "names": "#4b545e",
    "zones": "#466ea038",
}
RAMP = ("#9ccfc9", "#62b3cc", "#3f93c8", "#3f6fba", "#544ba5", "#642d8c", "#5c1563", "#35062f")  # no colour of risk


def style_classes(labels: Sequence[str]) -> dict[str, Style]:
    """Word and style an attribute's rising classes. The last is that of no value, and colours keep their own."""
    styles: dict[str, Style] = {}
    for number, label in enumerate(labels[:-1]):
        share = number / max(len(labels) - 2, 1)
        graded = Style(RAMP[round(share * (len(RAMP) - 1))], 2.5 + 4 * share)
        styles[name_term(label)] = SHOWN_STYLES.get(label, graded)
    return {**styles, labels[-1]: STYLES["unknown"]}
