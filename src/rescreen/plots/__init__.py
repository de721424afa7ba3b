"""The plots, as matplotlib figures. They draw results and compute none."""

from rescreen.plots.curves import Points, draw_curves, draw_steps
from rescreen.plots.ranking import draw_ranking
from rescreen.plots.saving import render_svg, write_plot
from rescreen.plots.trend import draw_trend

__all__ = ["Points", "draw_curves", "draw_ranking", "draw_steps", "draw_trend", "render_svg", "write_plot"]
