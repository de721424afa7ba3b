"""All that the map's scripts know: elements, views, backdrop, places to find, and their words."""

import re
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from rescreen.messages import msg
from rescreen.messages.terms import TERMS
from rescreen.outputs.labels import name_column
from rescreen.outputs.maps.backdrop import gather_backdrop, widen_bounds
from rescreen.outputs.palette import BACKDROP, STYLES
from rescreen.outputs.report import packing
from rescreen.outputs.report.attributes import MOST_SPOTS, list_attributes
from rescreen.outputs.report.rendering import list_wordings, read_script
from rescreen.outputs.report.views import View, list_views
from rescreen.release.computing.summary import sum_people_only_km
from rescreen.release.making.draft import Draft
from rescreen.release.records.manifest import ModeSummary
from rescreen.risk import headroom
from rescreen.screening.layer import Layer
from rescreen.screening.tunnels import TUNNEL

SCRIPTS = ("unpack", "text", "paint", "labels", "curves", "panel", "search", "map")
BACKDROP_CELLS = 1000
MOST_BACKDROP_POINTS = 200_000  # of each kind of shape


def describe_map(draft: Draft) -> dict[str, Any]:
    manifest = draft.manifest
    sentences = [text for mode in manifest.modes.values() for text in list_sentences(mode)]
    sentences += [key for name in SCRIPTS for key in re.findall(r'\bmsg\("([^"]+)"', read_script(name))]
    criteria = {name: one.value for name, one in manifest.recipe.parameters.items() if name.startswith("criteria.")}
    return {
        "release": manifest.number,
        "crs": manifest.recipe.crs,
        "most_headroom": headroom.MOST,
        "block": packing.BLOCK,
        "steps_per_decade": packing.STEPS_PER_DECADE,
        "steps_per_metre": packing.STEPS_PER_METRE,
        "styles": [{"name": name, **asdict(style)} for name, style in STYLES.items()],
        "criteria": {name.removeprefix("criteria."): value for name, value in criteria.items()},
        "modes": {mode: _describe_mode(manifest.modes[mode], layer) for mode, layer in draft.layers.items()},
        "layers": packing.pack_layers(draft),
        "views": list(map(_describe_view, list_views(draft))),
        "words": {text: list_wordings(text) for text in sentences},
        "terms": {name: list_wordings(term) for name, term in TERMS.items()},
        **_describe_backdrop(draft),
    }


def list_sentences(mode: ModeSummary) -> list[str]:
    """List what a mode has worded itself, and the page shows."""
    return [mode.basis, *mode.assumptions, *mode.unknown_km, *mode.flags.values()]


def _describe_mode(mode: ModeSummary, layer: Layer) -> dict[str, Any]:
    columns = {name: layer.columns[name] for name in list_attributes(layer)}
    return {
        "basis": mode.basis,
        "flags": mode.flags,
        "tunnel": TUNNEL,
        "people_only_km": sum_people_only_km(layer.elements),
        "columns": [
            {
                "name": name,
                "label": list_wordings(name_column(name, one, with_unit=False)),
                "unit": list_wordings(msg(one.unit)),
                "mark": one.mark,
            }
            for name, one in columns.items()
        ],
        "spots": layer.hot_spots[["rank", "east", "north", "element_id"]].head(MOST_SPOTS).to_numpy(object).tolist(),
    }


def _describe_view(view: View) -> dict[str, Any]:
    return {
        "key": view.key,
        "label": list_wordings(view.label),
        "group": list_wordings(view.group),
        "styles": [{"label": list_wordings(label), **asdict(style)} for label, style in view.styles.items()],
        "packed": {mode: packing.pack_bytes(classes) for mode, classes in view.classes.items()},
    }


def _describe_backdrop(draft: Draft) -> dict[str, Any]:
    corners = np.array([layer.elements.total_bounds for layer in draft.layers.values()])
    bounds = widen_bounds((*corners[:, :2].min(axis=0), *corners[:, 2:].max(axis=0)), margin_m=3000)
    backdrop, shapes = gather_backdrop(draft.inputs, bounds, BACKDROP_CELLS), []
    for kind in ("built_up", "outlines", "lakes", "rivers"):
        largest = getattr(backdrop, kind)[np.argsort(-shapely.length(getattr(backdrop, kind)), kind="stable")]
        kept = largest[shapely.get_num_coordinates(largest).cumsum() <= MOST_BACKDROP_POINTS]
        is_area = kind in ("built_up", "lakes")
        lines = packing.pack_lines(shapely.get_rings(kept) if is_area else kept, tolerance_m=0)
        shapes.append({"colour": BACKDROP[kind], "is_area": is_area, "lines": lines})
    places = backdrop.places.round({"east": 0, "north": 0})[["name", "east", "north", "is_station"]]
    return {"backdrop": shapes, "places": places.to_numpy(object).tolist()}
