"""The report, the comparison page and the page of an answer. Each is one file that asks for nothing else."""

import re
from importlib.resources import files
from typing import Any

import pandas as pd
from markupsafe import Markup

from rescreen.findings import rank_findings
from rescreen.outputs.answer import Answer
from rescreen.outputs.report import atlas, provenance
from rescreen.outputs.report.attributes import describe_hot_spots
from rescreen.outputs.report.graph import lay_out_lineage
from rescreen.outputs.report.rendering import inline_figure, read_script, render_page
from rescreen.release.computing.summary import sum_people_only_km
from rescreen.release.making.draft import Draft
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.screening.tunnels import sum_tunnel_km


def render_report(draft: Draft) -> str:
    manifest, layers = draft.manifest, draft.layers
    return render_page(
        "report.html",
        manifest.language,
        [_read_leaflet("leaflet.js"), *map(read_script, atlas.SCRIPTS)],
        leaflet_style=Markup(_read_leaflet("leaflet.css")),
        manifest=manifest,
        comparison=draft.comparison.summary if draft.comparison else None,
        baseline=draft.baseline.summary if draft.baseline else None,
        people_only={mode: sum_people_only_km(layer.elements) for mode, layer in layers.items()},
        tunnels={mode: sum_tunnel_km(layer.elements) for mode, layer in layers.items()},
        indicative=[mode for mode, layer in layers.items() if layer.basis.is_indicative],
        hot_spots={mode: describe_hot_spots(layer) for mode, layer in layers.items()},
        trends={
            mode: draft.reuse(_draw_trend, layer.tables["trend"], manifest.language)
            for mode, layer in layers.items()
            if "trend" in layer.tables
        },
        findings=rank_findings(dict.fromkeys(manifest.findings)),
        graph=lay_out_lineage(draft.lineage),
        sources=provenance.list_sources(draft),
        parameters=provenance.list_assumed(manifest),
        data=atlas.describe_map(draft),
    )


def render_comparison_page(summary: ComparisonSummary, language: str = "en", report: str = "") -> str:
    """`report` is the link to the later release's report, if the page lies in that release."""
    return render_page("comparison.html", language, report=report, **_describe_comparison(summary))


def render_answer_page(answer: Answer, language: str, comparison: ComparisonSummary | None = None) -> str:
    values = _describe_comparison(comparison) if comparison else {"comparison": None}
    return render_page("answer.html", language, answer=answer, **values)


def _describe_comparison(summary: ComparisonSummary) -> dict[str, Any]:
    return {
        "comparison": summary,
        "manifest": None,
        "people_only": {name: mode.people_only_km for name, mode in summary.modes.items() if mode.people_only_km},
        "tunnels": {name: mode.tunnel_km_after for name, mode in summary.modes.items()},
        "indicative": [name for name, mode in summary.modes.items() if mode.is_indicative],
    }


def _read_leaflet(name: str) -> str:
    text = (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=.*|url\([^)]*\)(?=;)", "", text)  # files that the page lacks


def _draw_trend(table: pd.DataFrame, language: str) -> Markup:
    from rescreen.outputs.plots import draw_trend  # slow to import, and a comparison page has no plot

    labels: list[str] = []

    def keep(text: str) -> str:
        labels.append(text)
        return text

    return inline_figure(draw_trend(table, word=keep), labels, language)
