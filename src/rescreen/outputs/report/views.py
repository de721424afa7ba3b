"""The map's views: the colour, the change, each harm and each attribute, as classes with their styles."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.messages import join, msg
from rescreen.messages.terms import name_term
from rescreen.outputs.changes import align_changes, classify_changes
from rescreen.outputs.labels import name_column
from rescreen.outputs.palette import CHANGE_STYLES, SHOWN_STYLES, Style, style_classes
from rescreen.outputs.report.attributes import list_inputs
from rescreen.release.comparing.classes import Classes, find_classes
from rescreen.release.making.draft import Draft
from rescreen.risk.harms import Harm
from rescreen.screening.layer import Layer
from rescreen.screening.tunnels import is_tunnel

MOST_LEVELS = 6


@dataclass(frozen=True)
class View:
    key: str
    label: str
    group: str
    styles: Mapping[str, Style]  # by label
    classes: Mapping[str, np.ndarray]  # by mode, each element's position among the styles; other modes are greyed


def list_views(draft: Draft) -> Iterator[View]:
    layers, results = draft.layers, msg("Results")
    limits = [f"{limit:g}" for limit in draft.manifest.recipe.parameters["criteria.colour_limits"].value]
    ranges = [*(f"≤ {limit}" for limit in limits), f"> {limits[-1]}", "", ""]
    colours: dict[str, Style] = {
        join([name_term(name), text]): style for (name, style), text in zip(SHOWN_STYLES.items(), ranges, strict=True)
    }
    yield View("colour", msg("All harms, by exceedance factor"), results, colours, _rank(layers, "colour", "colour"))
    for harm in Harm:
        wetted = {mode: layer for mode, layer in layers.items() if not (harm.is_water and mode == "pipeline")}
        classes = _rank(wetted, harm.colour_column, "" if harm.is_water else "colour")
        yield View(harm.colour_column, msg("Harm to {harm}", harm=harm.label), results, colours, classes)
    if any("colour_at_most" in layer.elements for layer in layers.values()):
        classes = _rank(layers, "colour_at_most", "colour")
        yield View("colour_at_most", msg("Worst case that the missing inputs allow"), results, colours, classes)
    for key, comparison in (("change", draft.comparison), ("baseline", draft.baseline)):
        if comparison:
            changes = {mode: align_changes(layer.elements, comparison, mode) for mode, layer in layers.items()}
            classes = {mode: classify_changes(layer.elements, changes[mode]) for mode, layer in layers.items()}
            styles: dict[str, Style] = {name_term(name): style for name, style in CHANGE_STYLES.items()}
            yield View(key, msg("Change since {before}", before=comparison.summary.before), results, styles, classes)
    for mode, layer in layers.items():
        for name in list_inputs(layer):
            values, label = layer.elements[name], name_column(name, layer.columns[name])
            found = find_classes(name, layer.columns[name], layer.elements) or _grade(values)
            yield View(
                f"{mode}.{name}", label, name_term(mode), style_classes(found.labels), {mode: found.place(values)}
            )


def _rank(layers: Mapping[str, Layer], column: str, otherwise: str) -> dict[str, np.ndarray]:
    """Return the positions in SHOWN_STYLES of a column of colours. Without it and the other, all are unknown."""
    names, ranks = list(SHOWN_STYLES), {}
    for mode, layer in layers.items():
        colours = layer.elements.get(column, layer.elements.get(otherwise, pd.Series("unknown", layer.elements.index)))
        rank = pd.Index(names).get_indexer(colours.astype("str").mask(is_tunnel(layer.elements), "tunnel"))
        ranks[mode] = np.where(rank < 0, names.index("unknown"), rank)
    return ranks


def _grade(values: pd.Series) -> Classes:
    """Make classes for numbers that have none of their own: their few values, or else round quantiles."""
    numbers = values.dropna().astype(float)
    if numbers.nunique() <= MOST_LEVELS:
        return Classes(levels=tuple(sorted(numbers.unique().tolist())))
    return Classes(limits=tuple(sorted({float(f"{one:.2g}") for one in numbers.quantile([0.2, 0.4, 0.6, 0.8, 0.95])})))
