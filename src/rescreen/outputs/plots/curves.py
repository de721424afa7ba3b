"""Cumulative curves against the lines that judge them."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike

from rescreen.messages import msg, translate
from rescreen.outputs.numbers import SUPERSCRIPTS
from rescreen.outputs.plots.figures import HUES, add_legend, open_figure, quote
from rescreen.risk.criteria import convert_index_to_deaths
from rescreen.risk.parameters import Parameters

Points = tuple[ArrayLike, ArrayLike]

MARKERS = "os^DvP"
DASHES = ("-", "--", "-.", ":")
GREY = "#555555"


def draw_curves(
    curves: Mapping[str, Points], parameters: Parameters, is_index: bool = False, title: str = "", language: str = "en"
) -> Figure:
    """Draw (extent, frequency) curves of deaths or of the severity index against the colours' limits."""
    largest = max((float(np.max(extent, initial=0)) for extent, _ in curves.values()), default=0)
    return draw_steps(
        curves, trace_limits(parameters, is_index, largest), label_axes(is_index), is_index, title, language
    )


def label_axes(is_index: bool) -> tuple[str, str]:
    return msg("Severity index") if is_index else msg("Deaths"), msg("Frequency per year and 100 m")


def trace_limits(parameters: Parameters, is_index: bool, largest: float) -> dict[str, Points]:
    """Return the ends of the lines between the colours, from severe damage to beyond the largest extent."""
    severe = parameters["criteria.severe_deaths"]
    if is_index:
        reach = np.array([0.3 * np.log10(severe), max(1.0, largest * 1.05)])
    else:
        reach = np.array([severe, max(1e4, largest * 2)])
    deaths = convert_index_to_deaths(reach) if is_index else reach
    line = parameters["criteria.line_frequency"] * (deaths / severe) ** -parameters["criteria.line_slope"]
    names = msg("Green up to here"), msg("Yellow up to here"), msg("Orange up to here")
    limits = zip(names, parameters["criteria.colour_limits"], strict=True)
    return {
        msg("Acceptability line") if limit == 1 else name: (reach, line * limit)
        for name, limit in reversed(list(limits))
    }


def draw_steps(
    curves: Mapping[str, Points],
    lines: Mapping[str, Points],
    labels: tuple[str, str],
    is_linear: bool = False,
    title: str = "",
    language: str = "en",
) -> Figure:
    """Draw falling step curves over straight lines. A frequency holds up to its extent."""
    figure, axes = open_figure(translate(labels[0], language), translate(labels[1], language), title)
    left = 0.0 if is_linear else 1.0
    steps = {name: _trace_steps(*points, left) for name, points in curves.items()}
    levels = np.concatenate([*(y for _, y in steps.values()), *(np.ravel(y) for _, y in lines.values())])
    low, high = _span_decades(levels)
    for (name, (x, y)), hue, marker in zip(steps.items(), cycle(HUES), cycle(MARKERS)):
        x, y = np.append(x, x[-1:]), np.append(y, [low / 10][: len(y)])
        corners = slice(1, None, max(1, len(x) // 8))
        style = {"color": hue, "marker": marker, "markersize": 4, "markevery": corners, "zorder": 3}
        axes.plot(x, y, drawstyle="steps-pre", label=quote(translate(name, language)), **style)  # type: ignore[arg-type]
    for (name, points), dash in zip(lines.items(), cycle(DASHES)):
        axes.plot(*points, dash, color=GREY, linewidth=1.1, label=quote(translate(name, language)))
    axes.set(xscale="linear" if is_linear else "log", yscale="log", ylim=(low, high))
    axes.set_xlim(left, max(float(np.max(line.get_xdata(), initial=left)) for line in axes.lines))
    _label_decades(axes, not is_linear)
    add_legend(axes)
    return figure


def _trace_steps(extent: ArrayLike, frequency: ArrayLike, left: float) -> tuple[np.ndarray, np.ndarray]:
    """Return a curve's corners in rising extent, beginning on the left edge."""
    x, y = np.asarray(extent, float), np.asarray(frequency, float)
    is_shown = (x > 0) & (x >= left) & (y > 0)
    order = np.lexsort((-y[is_shown], x[is_shown]))
    x, y = x[is_shown][order], y[is_shown][order]
    return np.append([left][: len(x)], x), np.append(y[:1], y)


def _span_decades(levels: np.ndarray, most: int = 10) -> tuple[float, float]:
    powers = np.log10(levels[levels > 0]) if (levels > 0).any() else np.array([-6.0])
    top = np.floor(powers.max() + 1e-9) + 1
    return 10 ** max(np.ceil(powers.min()) - 1, top - most), 10**top


def _label_decades(axes: Axes, is_x_too: bool) -> None:
    """Label logarithmic axes in plain text, which is much quicker to draw than formulas."""
    axes.yaxis.set_major_locator(LogLocator(numticks=12))
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda value, _: "10" + f"{np.log10(value):.0f}".translate(SUPERSCRIPTS))
    )
    if is_x_too:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.0f}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.minorticks_off()
