"""Writing the files of a release."""

import json
from collections.abc import Collection, Mapping
from pathlib import Path

import pandas as pd

from rescreen.outputs.datapackage import write_package
from rescreen.outputs.geopackage.layers import write_geopackage
from rescreen.outputs.overview.tables import write_overview
from rescreen.outputs.report import render_comparison_page, render_report
from rescreen.outputs.site.page import render_assessment
from rescreen.outputs.tables.frames import render_geoparquet, render_parquet, write_csv
from rescreen.outputs.text.comparison import render_comparison
from rescreen.outputs.workbook.sheets import write_release_workbook
from rescreen.release.making.draft import Draft
from rescreen.reuse import Reuse, always_compute
from rescreen.screening.layer import Layer
from rescreen.threads import map_together


def write_release(folder: Path, draft: Draft) -> None:
    """Write every file, and last the data package that lists them with their hashes."""
    outputs = [  # each takes the folder and the draft; the longest come first
        *([] if "results.gpkg" in draft.manifest.left_out else [write_geopackage]),
        _write_layers,
        write_release_workbook,
        _write_pages,
        write_overview,
        _write_comparisons,
        _write_records,
    ]
    folder.mkdir(parents=True, exist_ok=True)
    list(map_together(lambda write: write(folder, draft), outputs, 3))
    write_package(folder, draft)


def write_results(folder: Path, layer: Layer, reuse: Reuse = always_compute, left_out: Collection[str] = ()) -> None:
    """Write one mode's results. The same layer gives the same bytes, which `reproduce` relies on."""
    folder.mkdir(parents=True, exist_ok=True)
    if (name := f"{layer.mode}.csv") not in left_out:
        write_csv(folder / name, layer.elements, reuse)
    (folder / f"{layer.mode}.parquet").write_bytes(reuse(render_geoparquet, layer.elements))
    (folder / f"{layer.mode}_curves.parquet").write_bytes(reuse(render_parquet, layer.curves))
    (folder / f"{layer.mode}_sources.parquet").write_bytes(reuse(render_parquet, layer.links))
    write_tables(folder / "tables", {f"{layer.mode}_{name}": table for name, table in layer.tables.items()})


def write_tables(folder: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    for name, table in tables.items():
        folder.mkdir(parents=True, exist_ok=True)
        write_csv(folder / f"{name}.csv", table)


def _write_layers(folder: Path, draft: Draft) -> None:
    for layer in draft.layers.values():
        write_results(folder, layer, draft.reuse, draft.manifest.left_out)
    write_tables(folder / "tables", draft.tables)


def _write_records(folder: Path, draft: Draft) -> None:
    _write_text(folder / "release.json", draft.manifest.model_dump_json(indent=2) + "\n")
    _write_text(folder / "lineage.jsonl", "".join(json.dumps(event) + "\n" for event in draft.lineage))


def _write_comparisons(folder: Path, draft: Draft) -> None:
    for place, up, comparison in ((folder, ".", draft.comparison), (folder / "baseline", "..", draft.baseline)):
        if comparison:
            _write_text(place / "comparison.json", comparison.summary.model_dump_json(indent=2) + "\n")
            _write_text(place / "comparison.txt", render_comparison(comparison.summary) + "\n")
            page = render_comparison_page(comparison.summary, draft.manifest.language, f"{up}/report.html")
            _write_text(place / "comparison.html", page)
            for mode, changes in comparison.elements.items():
                (place / f"{mode}_changes.parquet").write_bytes(render_parquet(changes))


def _write_pages(folder: Path, draft: Draft) -> None:
    language = draft.manifest.language
    _write_text(folder / "report.html", render_report(draft))
    for result in draft.manifest.assessments.values():
        _write_text(folder / result.page, render_assessment(result, language))


def _write_text(path: Path, text: str) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
