"""Rendering the pages. Each is one file that asks for nothing else."""

import base64
import hashlib
import re
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup, escape

from rescreen.outputs.plots.palette import STYLES
from rescreen.outputs.report import opening, packing, words
from rescreen.outputs.report.graph import lay_out_lineage
from rescreen.outputs.workbook.sheets import list_unpublished_parameters, spell_value, tabulate_sources
from rescreen.release.computing.summary import sum_people_only_km
from rescreen.release.making.draft import Draft
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.manifest import ModeSummary
from rescreen.risk import headroom
from rescreen.screening.layer import LEADING_COLUMNS, Layer

HERE = Path(__file__).parent
MAP_SCRIPTS = ("unpack", "paint", "curves", "panel", "map")


def render_report(draft: Draft) -> str:
    manifest = draft.manifest
    layers = packing.pack_layers(draft)
    return _render_page(
        "report.html",
        manifest.language,
        [_read_leaflet("leaflet.js"), *map(_read_script, ("page", *MAP_SCRIPTS))],
        leaflet_style=Markup(_read_leaflet("leaflet.css")),
        manifest=manifest,
        comparison=draft.comparison.summary if draft.comparison else None,
        people_only={mode: sum_people_only_km(layer.elements) for mode, layer in draft.layers.items()},
        hot_spots={mode: layer.hot_spots for mode, layer in draft.layers.items()},
        trends={
            mode: draft.reuse(_draw_trend, layer.tables["trend"], manifest.language)
            for mode, layer in draft.layers.items()
            if "trend" in layer.tables
        },
        graph=lay_out_lineage(draft.lineage),
        sources=tabulate_sources(manifest).fillna("").to_dict("records"),
        parameters=list_unpublished_parameters(manifest),
        data=_describe_map(draft) | {"layers": layers},
    )


def render_comparison_page(summary: ComparisonSummary, language: str = "en") -> str:
    people_only = {name: mode.people_only_km for name, mode in summary.modes.items() if mode.people_only_km}
    return _render_page(
        "comparison.html", language, [_read_script("page")], comparison=summary, manifest=None, people_only=people_only
    )


def _render_page(template: str, language: str, scripts: list[str], **values: Any) -> str:
    script = "\n".join(scripts)
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = _make_environment().get_template(template)
    return page.render(language=language, script=Markup(script), script_hash=script_hash, **values)


@cache
def _make_environment() -> jinja2.Environment:
    @jinja2.pass_context
    def finish(context: jinja2.runtime.Context, value: Any) -> Any:
        return value.mark_up(context["language"]) if isinstance(value, words.Words) else value

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE / "templates"),
        autoescape=True,
        finalize=finish,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"say": words.say, "opening": opening, "styles": STYLES, "languages": words.LANGUAGES}
    environment.filters |= {
        "term": words.name_term,
        "cause": words.name_cause,
        "terms": words.name_terms,
        "translate": words.translate,
        "number": words.format_number,
        "km": words.format_tenths,
        "share": words.format_share,
        "spell": spell_value,
    }
    return environment


def _read_script(name: str) -> str:
    return (HERE / "scripts" / f"{name}.js").read_text(encoding="utf-8")


def _read_leaflet(name: str) -> str:
    text = (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=.*|url\([^)]*\)(?=;)", "", text)  # files that the page lacks


def _describe_map(draft: Draft) -> dict[str, Any]:
    manifest = draft.manifest
    sentences = [text for mode in manifest.modes.values() for text in list_sentences(mode)]
    return {
        "release": manifest.number,
        "crs": manifest.recipe.crs,
        "most_headroom": headroom.MOST,
        "block": packing.BLOCK,
        "steps_per_decade": packing.STEPS_PER_DECADE,
        "steps_per_metre": packing.STEPS_PER_METRE,
        "changes": packing.CHANGES,
        "styles": [{"name": name, **asdict(style)} for name, style in STYLES.items()],
        "criteria": {
            name.removeprefix("criteria."): parameter.value
            for name, parameter in manifest.recipe.parameters.items()
            if name.startswith("criteria.")
        },
        "modes": {mode: _describe_mode(manifest.modes[mode], layer) for mode, layer in draft.layers.items()},
        "words": words.load_catalogue("page") | {text: words.translate(text).versions for text in sentences},
        "terms": words.load_catalogue("terms"),
    }


def _describe_mode(mode: ModeSummary, layer: Layer) -> dict[str, Any]:
    return {
        "basis": mode.basis,
        "flags": mode.flags,
        "people_only_km": sum_people_only_km(layer.elements),
        "columns": [{"name": name, **asdict(mode.columns[name])} for name in _list_attributes(mode)],
        "spots": layer.hot_spots[["rank", "east", "north"]].head(10).to_numpy(float).tolist(),
    }


def list_sentences(mode: ModeSummary) -> list[str]:
    """List what a mode has worded itself, and the page shows."""
    shown = [mode.columns[name] for name in _list_attributes(mode)]
    columns = [text for column in shown for text in (column.about, column.unit) if text]
    return [mode.basis, *mode.assumptions, *mode.unknown_km, *mode.flags.values(), *columns]


def _list_attributes(mode: ModeSummary) -> list[str]:
    """The panel words the leading columns itself, and puts marks beside their values."""
    hidden = {*LEADING_COLUMNS, *(column.mark for column in mode.columns.values())}
    return [*(name for name in mode.columns if name not in hidden), "length_m", "line_id", "start_m"]


def _draw_trend(table: pd.DataFrame, language: str) -> Markup:
    """Draw once, with room for the longest wording of each label, and let the labels switch."""
    from rescreen.outputs import plots  # slow to import, and a comparison page has no plot

    labels: dict[str, words.Words] = {}

    def choose_longest(text: str) -> str:
        label = words.translate(text)
        longest = max(label.versions, key=len)
        labels[longest] = label
        return longest

    svg = plots.render_svg(plots.draw_trend(table, translate=choose_longest))
    for longest, label in labels.items():
        svg = svg.replace(f">{escape(longest)}</text>", f">{label.mark_up(language, 'tspan')}</text>")
    return Markup(svg)
