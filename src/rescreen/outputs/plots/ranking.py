"""Inputs ranked by their effect."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from matplotlib.figure import Figure

from rescreen.outputs.plots.figures import HUES, quote

Bar = tuple[str, float, str]  # name, length and kind

HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\", "++")


def draw_ranking(panels: Mapping[str, Sequence[Bar]], label: str) -> Figure:
    """Draw bars from the top down, under each title. Bars of one kind share a colour and a hatching."""
    kinds = sorted({kind for bars in panels.values() for _, _, kind in bars})
    styles = dict(zip(kinds, zip(cycle(HUES), cycle(HATCHES)), strict=False))
    heights = [max(len(bars), 1) for bars in panels.values()]
    figure = Figure(figsize=(10, 0.8 + 0.6 * len(heights) + 0.28 * sum(heights)), layout="constrained")
    grid = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)
    for axes, (title, bars) in zip(grid[:, 0], panels.items(), strict=True):
        for row, (_, value, kind) in enumerate(bars):
            drawn = axes.barh(row, value, color=styles[kind][0], hatch=styles[kind][1], ec="white", lw=0)
            axes.bar_label(drawn, [quote(f"{value:.1f}  {kind}".strip())], padding=3, fontsize=9)
        axes.set_yticks(range(len(bars)), [quote(name) for name, _, _ in bars], fontsize=9)
        axes.set_title(quote(title), loc="left", fontsize=11)
        axes.set_ylim(max(len(bars), 1) - 0.4, -0.6)
        axes.margins(x=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    grid[-1, 0].set(xlabel=quote(label), xlim=(0, None))
    return figure
