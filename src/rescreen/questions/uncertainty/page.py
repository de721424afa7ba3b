"""The uncertainty as a page: a map of the chance of being worse than shown, and curves with their bands."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rescreen.messages import msg
from rescreen.messages.terms import name_term
from rescreen.outputs.maps.backdrop import gather_backdrop, widen_bounds
from rescreen.outputs.maps.drawing import draw_map
from rescreen.outputs.palette import RAMP, SHOWN_STYLES, Style
from rescreen.outputs.plots import draw_curves, render_svg
from rescreen.outputs.plots.figures import HUES
from rescreen.outputs.report.pages import render_answer_page
from rescreen.questions.uncertainty.result import Uncertainty
from rescreen.questions.uncertainty.tables import present_uncertainty
from rescreen.screening.mode import Inputs
from rescreen.screening.tunnels import name_colour, show_colours

CLASSES = {0.1: "≤ 10 %", 0.25: "10–25 %", 0.5: "25–50 %", 1.0: "> 50 %"}


def render_page(answer: Uncertainty, inputs: Inputs, language: str) -> str:
    figures: dict[str, Figure] = {msg("Chance of being worse than shown"): _draw_chances(answer, inputs, language)}
    for row, band in answer.bands.items():
        element = answer.elements.loc[row]
        names = {"place": element["place"], "id": element["element_id"], "colour": name_term(element["colour"])}
        caption = msg("{place}: curve for people of {id} ({colour}), with its 90 % band", **names)
        figures[caption] = _draw_band(band, inputs, language)
    plots = {caption: render_svg(figure) for caption, figure in figures.items()}
    return render_answer_page(replace(present_uncertainty(answer), plots=plots), language)


def _draw_chances(answer: Uncertainty, inputs: Inputs, language: str) -> Figure:
    elements = answer.elements
    shapes, colours = elements.geometry.to_numpy(), show_colours(elements).to_numpy()
    rank = np.searchsorted(list(CLASSES), elements["p_worse"].to_numpy(float))
    lines: dict[str, tuple[np.ndarray, Style]] = {
        name_colour(name): (shapes[colours == name], SHOWN_STYLES[name])
        for name in ("unknown", "tunnel")
        if name in colours
    }
    lines |= {
        label: (shapes[rank == at], Style(RAMP[2 * at], 2 + 1.5 * at)) for at, label in enumerate(CLASSES.values())
    }
    backdrop = gather_backdrop(inputs, widen_bounds(elements.total_bounds))
    return draw_map(backdrop, lines, language)


def _draw_band(band: pd.DataFrame, inputs: Inputs, language: str) -> Figure:
    names: dict[str, str] = {"p50": msg("Median"), "p95": msg("95th percentile"), "p05": msg("5th percentile")}
    curves = {label: tuple(band.loc[band[key] > 0, ["deaths", key]].to_numpy().T) for key, label in names.items()}
    figure = draw_curves(curves, inputs.parameters, language=language)
    axes = figure.axes[0]
    low, high = (band[key].clip(lower=axes.get_ylim()[0] / 10) for key in ("p05", "p95"))
    axes.fill_between(band["deaths"], low, high, step="pre", color=HUES[0], alpha=0.15, linewidth=0)
    axes.set_xlim(left=band["deaths"].min())  # only severe damage is sampled
    return figure
