"""A figure as SVG or PNG, with the same bytes every time."""

import io
import re
import threading
import warnings
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from rescreen.errors import UsageError

_SAVING = threading.Lock()  # matplotlib's settings are shared between threads


def render_svg(figure: Figure) -> str:
    """Return an `<svg>` element that needs no other file, for a page or a file of its own."""
    text = _save(figure, "svg", dict.fromkeys(["Date", "Creator", "Format", "Type"])).decode()
    # matplotlib's style sheet would apply to the whole page, and its group ids would repeat on it.
    text = re.sub(r"<defs>\s*<style.*?</defs>\s*", "", text[text.index("<svg") :], count=1, flags=re.S)
    return re.sub(r'<g id="[^"]*"', "<g", text).replace("<svg ", '<svg stroke-linejoin="round" ', 1)


def write_plot(figure: Figure, path: Path) -> None:
    """Write a figure as SVG or PNG, whichever the file's name ends in."""
    if path.suffix.lower() not in (".svg", ".png"):
        raise UsageError(f"{path}: a plot is written as SVG or PNG. End the name in .svg or .png.")
    is_svg = path.suffix.lower() == ".svg"
    path.write_bytes(render_svg(figure).encode() if is_svg else _save(figure, "png", {"Software": None}))


def _save(figure: Figure, kind: str, metadata: dict[str, None]) -> bytes:
    buffer = io.BytesIO()
    with _SAVING, mpl.rc_context({"svg.hashsalt": "rescreen", "svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a browser has the fonts that we lack
        figure.savefig(buffer, format=kind, metadata=metadata, dpi=150)
    return buffer.getvalue()
