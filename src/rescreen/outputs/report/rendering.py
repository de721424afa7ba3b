"""What every page shares: its frame, and text and plots that switch between the languages."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from rescreen.messages import LANGUAGES, Message, join, msg, translate
from rescreen.messages.terms import name_cause, name_term
from rescreen.outputs import numbers
from rescreen.outputs.palette import SHOWN_STYLES
from rescreen.outputs.report import opening
from rescreen.outputs.workbook.sheets import spell_value

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HERE = Path(__file__).parent
PLOT_INCHES = (4.4, 3.2)  # so narrow that a phone need not shrink its text


def render_page(template: str, language: str, scripts: Iterable[str] = (), **values: Any) -> str:
    script = "\n".join([read_script("page"), *scripts])
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = _make_environment().get_template(template)
    return page.render({"report": ""} | values, language=language, script=Markup(script), script_hash=script_hash)


def read_script(name: str) -> str:
    return (HERE / "scripts" / f"{name}.js").read_text(encoding="utf-8")


def list_wordings(text: str) -> list[str]:
    return [translate(text, language) for language in LANGUAGES]


def inline_figure(figure: "Figure", labels: Iterable[str], language: str) -> Markup:
    """Return a plot that was drawn in English, with its legend under it and with labels that switch."""
    from rescreen.outputs.plots import figures  # slow to import, and many a page has no plot

    axes = figure.axes[0]
    if legend := axes.get_legend():
        texts = [text.get_text() for text in legend.get_texts()]
        figure.legend(list(filter(None, legend.legend_handles)), texts, loc="outside lower left", frameon=False)
        legend.remove()
    if axes.get_xscale() == "linear":
        axes.locator_params("x", nbins=6)
    figure.set_size_inches(PLOT_INCHES[0], PLOT_INCHES[1] + (0.22 * len(texts) if legend else 0))
    svg = figures.render_svg(figure)
    for label in labels:
        svg = svg.replace(f">{html.escape(label, quote=False)}</text>", f">{_mark_up(label, language, 'tspan')}</text>")
    return Markup(svg)


def _mark_up(text: str, language: str, tag: str = "span") -> Markup:
    """Return an element that holds a message in all languages and shows one. A header's mark '>' is left off."""
    versions = [one.removeprefix(">") if tag == "th" else one for one in list_wordings(text)]
    shown, side = (
        versions[LANGUAGES.index(language)],
        Markup(' class="number"') if tag == "th" and text[:1] == ">" else "",
    )
    words = (
        Markup(' data-words="{}"').format(json.dumps(versions, ensure_ascii=False)) if len(set(versions)) > 1 else ""
    )
    return Markup("<{0}{1}{2}>{3}</{0}>").format(tag, side, words, shown)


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
    environment.globals |= {"msg": msg, "opening": opening, "styles": SHOWN_STYLES, "languages": LANGUAGES}
    environment.filters |= {
        "term": name_term,
        "cause": name_cause,
        "subject": lambda subject: join(map(name_term, subject.split(".")), " · "),
        "msg": msg,
        "header": jinja2.pass_context(lambda context, text: _mark_up(text, context["language"], "th")),
        "number": numbers.format_number,
        "km": numbers.format_tenths,
        "share": numbers.format_share,
        "spell": spell_value,
    }
    return environment
