"""A map as a figure: lines by class over the backdrop, with names, a legend, a scale bar and a north arrow."""

from collections.abc import Mapping, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from rescreen.messages import msg, translate
from rescreen.outputs.maps.backdrop import Backdrop
from rescreen.outputs.palette import BACKDROP, SHOWN_STYLES, Style
from rescreen.outputs.plots.figures import quote
from rescreen.screening.tunnels import name_colour, show_colours

Lines = Mapping[str, tuple[np.ndarray, Style]]  # by their label in the legend; later ones lie on top
Label = tuple[str, float, float]  # text, east, north

WIDTH = 6.4  # inches: the text of an A4 page
MOST_NAMES = 28
HALO = [withStroke(linewidth=2, foreground="white")]


def list_colours(elements: gpd.GeoDataFrame, column: str = "colour") -> Lines:
    shapes, colours = elements.geometry.to_numpy(), show_colours(elements.assign(colour=elements[column])).to_numpy()
    shown = [name for name in SHOWN_STYLES if name != "tunnel" or name in colours]
    return {name_colour(name): (shapes[colours == name], SHOWN_STYLES[name]) for name in shown}


def draw_map(
    backdrop: Backdrop,
    lines: Lines,
    language: str = "en",
    title: str = "",
    zones: np.ndarray | None = None,
    labels: Sequence[Label] = (),
) -> Figure:
    """Draw the backdrop's bounds. `title` heads the legend, and `labels` are set before any place name."""
    west, south, east, north = backdrop.bounds
    height = WIDTH * (north - south) / (east - west)
    figure = Figure(figsize=(WIDTH, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(west, east), ylim=(south, north), xticks=[], yticks=[])
    _fill(axes, backdrop.built_up, BACKDROP["built_up"])
    _fill(axes, backdrop.lakes, BACKDROP["lakes"])
    _trace(axes, backdrop.outlines, color=BACKDROP["outlines"], linewidth=0.4)
    _trace(axes, backdrop.rivers, color=BACKDROP["rivers"], linewidth=0.5)
    handles: list[Line2D | Patch] = []
    for label, (shapes, style) in lines.items():
        pen: dict[str, Any] = {
            "color": style.line,
            "linewidth": 0.3 + 0.5 * style.width,
            "linestyle": (0, (2, 1.5)) if style.is_dashed else "-",
        }
        # Dashes would start anew on each short element.
        shapes = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(shapes))) if style.is_dashed else shapes
        _trace(axes, shapes, capstyle="butt" if style.is_dashed else "round", zorder=3, **pen)
        handles.append(Line2D([], [], label=quote(translate(label, language), 45), **pen))
    areas = {msg("Consultation zone"): (zones, "zones"), msg("Built-up land"): (backdrop.built_up, "built_up")}
    if zones is not None:
        _fill(axes, shapely.get_parts(zones), BACKDROP["zones"])
    for label, (polygons, kind) in areas.items():
        if polygons is not None and len(polygons):
            handles.append(Patch(color=BACKDROP[kind], linewidth=0, label=translate(label, language)))
    if len(stations := backdrop.places[backdrop.places["is_station"].astype(bool)].head(150)):
        dots: dict[str, Any] = {"ms": 2.8, "mfc": "white", "mec": BACKDROP["names"], "mew": 0.6, "zorder": 4}
        handles += axes.plot(
            stations["east"], stations["north"], "o", label=translate(msg("Station"), language), **dots
        )
    _write_names(axes, backdrop, labels)
    _add_scale(axes, east - west)
    heading = quote(translate(title, language))
    box: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4, "frameon": False}
    axes.legend(handles=handles, title=heading, fontsize=7.5, title_fontsize=8, **box)
    # The legend hangs below the map, so the page grows by its height.
    below = 0.15 + 0.17 * (np.ceil(len(handles) / 4) + bool(heading))
    figure.set_figheight(height + below)
    axes.set_position((0.002, below / (height + below), 0.996, 0.997 * height / (height + below)))
    return figure


def _fill(axes: Axes, polygons: np.ndarray, colour: str) -> None:
    rings = shapely.get_rings(shapely.orient_polygons(polygons))
    path = Path.make_compound_path(*(Path(points, closed=True) for points in _list_points(rings)))
    axes.add_collection(PathCollection([path], facecolor=colour, linewidth=0), autolim=False)


def _trace(axes: Axes, lines: np.ndarray, **pen: Any) -> None:
    axes.add_collection(LineCollection(_list_points(shapely.get_parts(lines)), **pen), autolim=False)


def _list_points(lines: np.ndarray) -> list[np.ndarray]:
    points, owner = shapely.get_coordinates(lines, return_index=True)
    return np.split(points, np.flatnonzero(np.diff(owner)) + 1) if len(points) else []


def _write_names(axes: Axes, backdrop: Backdrop, labels: Sequence[Label]) -> None:
    """Write each name that finds room. Sizes are estimated, as measuring text is slow."""
    west, south, east, north = backdrop.bounds
    point = (east - west) / WIDTH / 72  # in metres
    frame = shapely.box(west, south + 24 * point, east - 20 * point, north)  # clear of the scale and the arrow
    taken = [shapely.Polygon()]
    places = backdrop.places[["name", "east", "north"]].head(20 * MOST_NAMES).itertuples(index=False)
    for number, (name, x, y) in enumerate([*labels, *places]):
        name, is_label = quote(name, 28), number < len(labels)
        width = (6 if is_label else 3.8) * len(name) * point
        corners = [(x + dx, y + dy) for dx in (4 * point, -4 * point - width) for dy in (3 * point, -10 * point)]
        rooms = {
            one: shapely.box(*one, one[0] + width, one[1] + 7 * point).buffer(2 * point if is_label else 5 * point, 1)
            for one in corners
        }
        free = [
            one for one, room in rooms.items() if frame.contains(room) and not shapely.intersects(room, taken).any()
        ]
        if is_label or (corners[0] in free and len(taken) < MOST_NAMES):
            corner = (free or corners)[0]
            taken.append(rooms[corner])
            font: dict[str, Any] = (
                {"size": 9, "weight": "bold"} if is_label else {"size": 6.5, "color": BACKDROP["names"]}
            )
            axes.text(*corner, name, path_effects=HALO, zorder=5 + is_label, clip_on=True, **font)


def _add_scale(axes: Axes, width_m: float) -> None:
    decade = 10 ** np.floor(np.log10(width_m / 5))
    length_m = max(step * decade for step in (1, 2, 5) if step * decade <= width_m / 5)
    ink: dict[str, Any] = {
        "xycoords": "axes fraction",
        "color": "black",
        "size": 7.5,
        "path_effects": HALO,
        "zorder": 7,
    }
    axes.plot([0.03, 0.03 + length_m / width_m], [0.025] * 2, "k|-", lw=1.2, transform=axes.transAxes, zorder=7)
    text = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    axes.annotate(text, (0.03, 0.025), (3, 4), textcoords="offset points", **ink)
    arrow = {"arrowstyle": "-|>", "color": "black"}
    axes.annotate("N", (0.975, 0.98), (0, -30), textcoords="offset points", ha="center", arrowprops=arrow, **ink)
