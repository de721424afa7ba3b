"""Opening and saving figures. Series differ in dash, marker or hatching as well as in colour."""

import io
import re
import threading
import warnings
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rescreen.errors import UsageError

_SAVING = threading.Lock()  # matplotlib's settings are shared between threads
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
    """Add the legend. Its labels are given, as matplotlib would leave out those that begin with an underscore."""
    handles = [*axes.lines, *axes.collections]
    labels = [str(handle.get_label()) for handle in handles]
    axes.legend(handles, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)


def quote(text: str, most: int = 90) -> str:
    """Keep text from being read as a formula, from breaking the XML, and from crowding out the plot."""
    text = CONTROLS.sub(" ", text if len(text) <= most else f"{text[: most - 1]}…")
    return text.replace("$", r"\$")


def render_svg(figure: Figure) -> str:
    """Return an `<svg>` element that needs no other file, for a page or a file of its own."""
    text = _save(figure, "svg", dict.fromkeys(["Date", "Creator", "Format", "Type"])).decode()
    # matplotlib's style sheet would apply to the whole page, and its group ids would repeat on it.
    text = re.sub(r"<defs>\s*<style.*?</defs>\s*", "", text[text.index("<svg") :], count=1, flags=re.S)
    return re.sub(r'<g id="[^"]*"', "<g", text).replace("<svg ", '<svg stroke-linejoin="round" ', 1)


def render_png(figure: Figure, dpi: int = 150) -> bytes:
    return _save(figure, "png", {"Software": None}, dpi)


def write_plot(figure: Figure, path: Path) -> None:
    """Write a figure as SVG or PNG, whichever the file's name ends in."""
    if path.suffix.lower() not in (".svg", ".png"):
        raise UsageError("{path}: a plot is written as SVG or PNG. End the name in .svg or .png.", path=path)
    is_svg = path.suffix.lower() == ".svg"
    path.write_bytes(render_svg(figure).encode() if is_svg else render_png(figure))


def _save(figure: Figure, kind: str, metadata: dict[str, None], dpi: int = 150) -> bytes:
    buffer = io.BytesIO()
    with _SAVING, mpl.rc_context({"svg.hashsalt": "rescreen", "svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a browser has the fonts that we lack
        figure.savefig(buffer, format=kind, metadata=metadata, dpi=dpi)
    return buffer.getvalue()
