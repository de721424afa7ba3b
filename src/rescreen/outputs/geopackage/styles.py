"""The styles that QGIS finds in the GeoPackage: one that each layer opens in, and one more for each attribute."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import jinja2
import pandas as pd

from rescreen.messages import msg, translate
from rescreen.outputs.palette import CHANGE_STYLES, SHOWN_STYLES, STYLES, Style, style_classes
from rescreen.release.comparing.classes import Classes, find_classes, is_colour
from rescreen.screening.mode import Column
from rescreen.screening.tunnels import TUNNEL, is_tunnel, name_colour


@dataclass(frozen=True)
class LayerStyle:
    name: str
    kind: str  # lines, hot_spots, zones, or the shape of a point
    about: str = ""
    attribute: str = "colour"  # a column, or an expression
    categories: Mapping[str | int, tuple[str, Style]] = field(default_factory=lambda: _name_categories(STYLES))

    def describe(self, layer: str, language: str) -> dict[str, object]:
        """Return its row of `layer_styles`. The style named after its layer is the default."""
        return {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": layer,
            "f_geometry_column": "geom",
            "styleName": self.name,
            "styleQML": _load_template().render(vars(self), word=lambda text: translate(text, language)),
            "styleSLD": "",
            "useAsDefault": self.name == layer,
            "description": translate(self.about, language),
            "owner": "",
            "ui": "",
        }


def list_element_styles(layer: str, elements: pd.DataFrame, columns: Mapping[str, Column]) -> Iterator[LayerStyle]:
    if is_tunnel(elements).any():
        shown = f"""CASE WHEN "unknown_reason" = '{TUNNEL}' THEN 'tunnel' ELSE "colour" END"""
        yield LayerStyle(layer, "lines", "", shown, _name_categories(SHOWN_STYLES))
    else:
        yield LayerStyle(layer, "lines")
    for suffix in ("", "_since_baseline"):
        if (name := f"change_class{suffix}") in elements:
            yield LayerStyle(f"change{suffix}", "lines", msg("What changed"), name, _name_categories(CHANGE_STYLES))
    earlier = {"colour_before": Column("Colour before"), "colour_baseline": Column("Colour in the baseline")}
    for name, column in {**earlier, **columns}.items():
        table = elements[:0] if is_colour(name) else elements  # a harm's own colour calls tunnels unknown
        if name in elements and name != "colour" and (classes := find_classes(name, column, table)):
            categories = enumerate(style_classes(classes.labels).items())
            yield LayerStyle(name, "lines", column.about, _express_classes(name, classes), dict(categories))


def _name_categories(styles: Mapping[str, Style]) -> dict[str | int, tuple[str, Style]]:
    return {name: (name_colour(name), style) for name, style in styles.items()}


def _express_classes(name: str, classes: Classes) -> str:
    """Write `Classes.place` as a QGIS expression."""
    levels = ["'{}'".format(one.replace("'", "''")) if isinstance(one, str) else one for one in classes.levels]
    tests = [f"= {level}" for level in levels]
    if classes.limits:
        tests = [*(f"<= {limit}" for limit in classes.limits), "IS NOT NULL"]
    cases = " ".join(f'WHEN "{name}" {test} THEN {at}' for at, test in enumerate(tests))
    return f"CASE {cases} ELSE {len(tests)} END" if tests else "0"


@cache
def _load_template() -> jinja2.Template:
    return jinja2.Template(Path(__file__).with_name("style.qml").read_text(encoding="utf-8"), autoescape=True)
