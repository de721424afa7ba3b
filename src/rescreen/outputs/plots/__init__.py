"""The plots, as matplotlib figures. They draw results and compute none."""

from rescreen.outputs.plots.curves import Points, draw_curves, draw_steps
from rescreen.outputs.plots.figures import render_svg, write_plot
from rescreen.outputs.plots.ranking import draw_ranking
from rescreen.outputs.plots.trend import draw_trend

__all__ = ["Points", "draw_curves", "draw_ranking", "draw_steps", "draw_trend", "render_svg", "write_plot"]
