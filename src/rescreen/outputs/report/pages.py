"""The report and the comparison page. Each is one file that asks for nothing else."""

import base64
import hashlib
import json
import re
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup, escape

from rescreen.messages import LANGUAGES, Message, join, msg, translate
from rescreen.messages.terms import TERMS, name_cause, name_term
from rescreen.outputs import numbers
from rescreen.outputs.answer import Answer
from rescreen.outputs.palette import CHANGE_STYLES, STYLES
from rescreen.outputs.report import opening, packing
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
        baseline=draft.baseline.summary if draft.baseline else None,
        people_only={mode: sum_people_only_km(layer.elements) for mode, layer in draft.layers.items()},
        indicative=[mode for mode, layer in draft.layers.items() if layer.basis.is_indicative],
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
    return _render_page("comparison.html", language, [_read_script("page")], **_describe_comparison(summary))


def render_answer_page(answer: Answer, language: str, comparison: ComparisonSummary | None = None) -> str:
    values = _describe_comparison(comparison) if comparison else {"comparison": None}
    return _render_page("answer.html", language, [_read_script("page")], answer=answer, **values)


def _describe_comparison(summary: ComparisonSummary) -> dict[str, Any]:
    people_only = {name: mode.people_only_km for name, mode in summary.modes.items() if mode.people_only_km}
    indicative = [name for name, mode in summary.modes.items() if mode.is_indicative]
    return {"comparison": summary, "manifest": None, "people_only": people_only, "indicative": indicative}


def _render_page(template: str, language: str, scripts: list[str], **values: Any) -> str:
    script = "\n".join(scripts)
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = _make_environment().get_template(template)
    return page.render(language=language, script=Markup(script), script_hash=script_hash, **values)


@cache
def _make_environment() -> jinja2.Environment:
    @jinja2.pass_context
    def finish(context: jinja2.runtime.Context, value: Any) -> Any:
        return _mark_up(value, context["language"]) if isinstance(value, Message) else value

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE / "templates"),
        autoescape=True,
        finalize=finish,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"msg": msg, "opening": opening, "styles": STYLES, "languages": LANGUAGES}
    environment.filters |= {
        "term": name_term,
        "cause": name_cause,
        "subject": lambda subject: join(map(name_term, subject.split(".")), " · "),
        "msg": msg,
        "number": numbers.format_number,
        "km": numbers.format_tenths,
        "share": numbers.format_share,
        "spell": spell_value,
    }
    return environment


def _mark_up(text: str, language: str, tag: str = "span") -> Markup:
    """Return an element that holds a message in all languages and shows one, for the language switch."""
    versions = json.dumps(_translate_to_all(text), ensure_ascii=False)
    return Markup('<{0} data-words="{1}">{2}</{0}>').format(tag, versions, translate(text, language))


def _translate_to_all(text: str) -> list[str]:
    return [translate(text, language) for language in LANGUAGES]


def _read_script(name: str) -> str:
    return (HERE / "scripts" / f"{name}.js").read_text(encoding="utf-8")


def _read_leaflet(name: str) -> str:
    text = (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=.*|url\([^)]*\)(?=;)", "", text)  # files that the page lacks


def _describe_map(draft: Draft) -> dict[str, Any]:
    manifest = draft.manifest
    sentences = [text for mode in manifest.modes.values() for text in list_sentences(mode)]
    sentences += [key for name in MAP_SCRIPTS for key in re.findall(r'\bmsg\("([^"]+)"', _read_script(name))]
    return {
        "release": manifest.number,
        "crs": manifest.recipe.crs,
        "most_headroom": headroom.MOST,
        "block": packing.BLOCK,
        "steps_per_decade": packing.STEPS_PER_DECADE,
        "steps_per_metre": packing.STEPS_PER_METRE,
        "changes": [{"name": name, **asdict(style)} for name, style in CHANGE_STYLES.items()],
        "styles": [{"name": name, **asdict(style)} for name, style in STYLES.items()],
        "criteria": {
            name.removeprefix("criteria."): parameter.value
            for name, parameter in manifest.recipe.parameters.items()
            if name.startswith("criteria.")
        },
        "modes": {mode: _describe_mode(manifest.modes[mode], layer) for mode, layer in draft.layers.items()},
        "words": {text: _translate_to_all(text) for text in sentences},
        "terms": {name: _translate_to_all(term) for name, term in TERMS.items()},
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
    """List the columns of the panel's table. It words the leading ones itself, and puts marks beside values."""
    hidden = {*LEADING_COLUMNS, *(column.mark for column in mode.columns.values())}
    return [*(name for name in mode.columns if name not in hidden), "length_m", "line_id", "start_m"]


def _draw_trend(table: pd.DataFrame, language: str) -> Markup:
    """Draw the trend once, with room for the longest wording of each label, and let the labels switch."""
    from rescreen.outputs import plots  # slow to import, and a comparison page has no plot

    labels: dict[str, str] = {}

    def choose_longest(text: str) -> str:
        longest = max(_translate_to_all(text), key=len)
        labels[longest] = text
        return longest

    svg = plots.render_svg(plots.draw_trend(table, word=choose_longest))
    for longest, label in labels.items():
        svg = svg.replace(f">{escape(longest)}</text>", f">{_mark_up(label, language, 'tspan')}</text>")
    return Markup(svg)
