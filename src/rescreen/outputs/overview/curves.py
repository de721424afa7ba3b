"""The hot spots' cumulative curves, as Excel's own charts."""

from itertools import cycle

import numpy as np
import pandas as pd

from rescreen.messages import join
from rescreen.messages.terms import name_term
from rescreen.outputs.overview.page import CHART_ROWS, Page
from rescreen.outputs.palette import STYLES
from rescreen.outputs.plots.curves import Points, label_axes, trace_limits
from rescreen.outputs.plots.figures import HUES
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.screening.layer import Layer

MOST_CURVES = 10  # hot spots of each mode


def add_curves(page: Page, layer: Layer, parameters: Parameters) -> None:
    """Chart the curves of each hot spot's deciding harm. Their corners stand to the right."""
    spots = layer.hot_spots.head(MOST_CURVES)
    curves = layer.curves[layer.curves["element_id"].isin(spots["element_id"]) & (layer.curves["extent"] > 0)]
    worst = layer.elements[layer.elements["element_id"].isin(spots["element_id"])].set_index("element_id")
    for spot in spots.itertuples():
        harm = Harm(worst.get("deciding_harm", pd.Series()).get(spot.element_id) or Harm.PEOPLE)
        own = curves[curves["element_id"] == spot.element_id].groupby("curve", observed=True)
        steps: dict[str, Points] = {
            name_term(name): _trace_steps(one) for name, one in own if Harm.of_curve(name) is harm
        }
        largest = max((np.max(extent) for extent, _ in steps.values()), default=0)
        limits = trace_limits(parameters, harm.is_water, largest)
        hues = [*HUES[: len(steps)], *(STYLES[name].line for name in ("red", "orange", "yellow"))]
        chart, labels = page.book.add_chart({"type": "scatter", "subtype": "straight"}), label_axes(harm.is_water)
        for number, ((name, points), hue) in enumerate(zip({**steps, **limits}.items(), cycle(hues))):
            row, ends = page.row + 2 * number, [10, 9 + np.size(points[0])]
            for at, (label, values) in enumerate(zip(labels, points, strict=True)):
                page.sheet.write_string(row + at, 9, page.word(join([name, label], ": ")))
                page.sheet.write_row(row + at, 10, np.asarray(values).tolist())
            x, y = ([page.sheet.name, at, ends[0], at, ends[1]] for at in (row, row + 1))
            line = {"color": hue, "width": 1.25, "dash_type": "dash" if name in limits else "solid"}
            chart.add_series({"name": page.word(name), "categories": x, "values": y, "line": line})
        top = np.ceil(np.log10(max(np.max(frequency) for _, frequency in {**steps, **limits}.values())))
        chart.set_x_axis(
            {"name": page.word(labels[0]), "label_position": "low", "crossing": "min"}
            | ({} if harm.is_water else {"log_base": 10, "min": 1})
        )
        chart.set_y_axis(
            {
                "name": page.word(labels[1]),
                "log_base": 10,
                "min": 10 ** (top - 8),
                "max": 10**top,
                "major_unit": 10,
                "num_format": "0E+00",
                "crossing": "min",
            }
        )
        page.place(chart, join([name_term(layer.mode), f"{spot.rank}: {spot.place} ({spot.element_id})"]))
        page.row += max(2 * (len(steps) + len(limits)) - CHART_ROWS, 0)
        if len(page.sheet.charts) % 3 == 0:
            page.turn()
    page.sheet.set_column(9, 9, 60)
    page.sheet.print_area(0, 0, page.row, 6)


def _trace_steps(curve: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return both ends of each step, in rising extent."""
    extent, frequency = curve.sort_values("extent")[["extent", "frequency"]].to_numpy().T
    return np.repeat(extent, 2)[:-1], np.repeat(frequency, 2)[1:]
