"""The trend of accidents."""

from collections.abc import Callable

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from rescreen.outputs.plots.style import HUES, add_legend, open_figure


def draw_trend(table: pd.DataFrame, unit: str = "Accidents per km", translate: Callable[[str], str] = str) -> Figure:
    """Draw the yearly rates and the fitted curves of a `Trend.table`. Each label goes through `translate`."""
    figure, axes = open_figure(translate("Year"), translate(unit))
    axes.plot(table.year, table.rate, "o", color="black", markersize=3.5, label=translate("Observed"))
    if table.least_squares_rate.notna().all():
        axes.plot(table.year, table.least_squares_rate, color=HUES[1], label=translate("Least squares"))
    axes.plot(table.year, table.poisson_rate, "--", color=HUES[0], label=translate("Poisson"))
    label = translate("Interval of the Poisson fit")
    axes.fill_between(table.year, table.poisson_low, table.poisson_high, color=HUES[0], alpha=0.15, lw=0, label=label)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}".replace("e-0", "e-")))
    add_legend(axes)
    return figure
