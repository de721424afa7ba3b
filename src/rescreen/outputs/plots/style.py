"""What all plots share. Series differ in dash, marker or hatching as well as in colour."""

import re

from matplotlib.axes import Axes
from matplotlib.figure import Figure

HUES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00")  # Okabe and Ito's palette
CONTROLS = re.compile(r"[\x00-\x1f\x7f\ufffe\uffff]")


def open_figure(x_label: str, y_label: str, title: str = "") -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.add_subplot(xlabel=quote(x_label), ylabel=quote(y_label), axisbelow=True)
    if title:
        figure.suptitle(quote(title), x=0.01, ha="left", fontsize=11)
    axes.grid(color="#e3e3e3", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def add_legend(axes: Axes) -> None:
    """Name the handles, as matplotlib would leave out a label that begins with an underscore."""
    handles = [*axes.lines, *axes.collections]
    labels = [str(handle.get_label()) for handle in handles]
    axes.legend(handles, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)


def quote(text: str, most: int = 90) -> str:
    """Keep text from being read as a formula, from breaking the XML, and from crowding out the plot."""
    text = CONTROLS.sub(" ", text if len(text) <= most else f"{text[: most - 1]}…")
    return text.replace("$", r"\$")
