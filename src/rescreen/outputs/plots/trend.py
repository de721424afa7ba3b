"""The trend of accidents."""

from collections.abc import Callable

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from rescreen.messages import msg
from rescreen.outputs.plots.figures import HUES, add_legend, open_figure


def draw_trend(table: pd.DataFrame, unit: str = "", word: Callable[[str], str] = str) -> Figure:
    """Draw the yearly rates and the fitted curves of a `Trend.table`. Each label goes through `word`."""
    figure, axes = open_figure(word(msg("Year")), word(unit or msg("Accidents per km")))
    axes.plot(table.year, table.rate, "o", color="black", markersize=3.5, label=word(msg("Observed")))
    if table.least_squares_rate.notna().all():
        axes.plot(table.year, table.least_squares_rate, color=HUES[1], label=word(msg("Least squares")))
    axes.plot(table.year, table.poisson_rate, "--", color=HUES[0], label=word(msg("Poisson")))
    if not (table.trend_rate.equals(table.poisson_rate) or table.trend_rate.equals(table.least_squares_rate)):
        axes.plot(table.year, table.trend_rate, color=HUES[2], label="Plateau")  # the same word in all languages
    label = word(msg("Interval of the Poisson fit"))
    axes.fill_between(table.year, table.poisson_low, table.poisson_high, color=HUES[0], alpha=0.15, lw=0, label=label)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}".replace("e-0", "e-")))
    add_legend(axes)
    return figure
