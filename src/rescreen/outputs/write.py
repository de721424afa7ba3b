"""Writing the files of a release."""

import json
import re
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

from rescreen.outputs import datapackage
from rescreen.outputs.geopackage.layers import write_geopackage
from rescreen.outputs.report import render_comparison_page, render_report
from rescreen.outputs.site.page import render_assessment
from rescreen.outputs.tables.frames import render_geoparquet, render_parquet, write_csv
from rescreen.outputs.text.comparison import render_comparison
from rescreen.outputs.workbook.sheets import write_release_workbook
from rescreen.release.making.draft import Draft
from rescreen.release.records.comparison import Comparison
from rescreen.reuse import Reuse, always_compute
from rescreen.screening.layer import Layer


def write_release(folder: Path, draft: Draft) -> None:
    """Write every file, and last the data package that lists them with their hashes."""
    folder.mkdir(parents=True, exist_ok=True)
    tables = {name: one for layer in draft.layers.values() for name, one in _name_tables(layer).items()}
    tables |= _name_files(draft.tables)
    with ThreadPoolExecutor(3) as pool:  # Arrow and zlib let go of the interpreter, and one thread waits for GDAL
        jobs = [
            pool.submit(write_geopackage, folder / "results.gpkg", draft),
            pool.submit(write_release_workbook, folder / "results.xlsx", draft, tables),
            pool.submit(_write_documents, folder, draft),
            *(pool.submit(write_results, folder, layer, draft.reuse) for layer in draft.layers.values()),
        ]
    for job in jobs:
        job.result()
    _write_tables(folder, _name_files(draft.tables))
    package = datapackage.describe_package(folder, draft, tables)
    _write_text(folder / datapackage.NAME, json.dumps(package, indent=2, ensure_ascii=False) + "\n")


def write_results(folder: Path, layer: Layer, reuse: Reuse = always_compute) -> None:
    """Write one mode's results. The same layer gives the same bytes, which `reproduce` relies on."""
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(folder / f"{layer.mode}.csv", layer.elements, reuse)
    (folder / f"{layer.mode}.parquet").write_bytes(reuse(render_geoparquet, layer.elements))
    (folder / f"{layer.mode}_curves.parquet").write_bytes(reuse(render_parquet, layer.curves))
    (folder / f"{layer.mode}_sources.parquet").write_bytes(reuse(render_parquet, layer.links))
    _write_tables(folder, _name_tables(layer))


def _write_documents(folder: Path, draft: Draft) -> None:
    _write_text(folder / "release.json", draft.manifest.model_dump_json(indent=2) + "\n")
    _write_text(folder / "lineage.jsonl", "".join(json.dumps(event) + "\n" for event in draft.lineage))
    if draft.comparison:
        _write_comparison(folder, draft.comparison, draft.manifest.language)
    for result in draft.manifest.assessments.values():
        _write_text(folder / result["page"], render_assessment(result))
    _write_text(folder / "report.html", render_report(draft))


def _write_comparison(folder: Path, comparison: Comparison, language: str) -> None:
    _write_text(folder / "comparison.json", comparison.summary.model_dump_json(indent=2) + "\n")
    _write_text(folder / "comparison.txt", render_comparison(comparison.summary).rstrip("\n") + "\n")
    _write_text(folder / "comparison.html", render_comparison_page(comparison.summary, language))
    for mode, changes in comparison.elements.items():
        (folder / f"{mode}_changes.parquet").write_bytes(render_parquet(changes))


def _name_tables(layer: Layer) -> dict[str, pd.DataFrame]:
    return _name_files({f"{layer.mode}_{name}": table for name, table in layer.tables.items()})


def _name_files(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {re.sub(r"[^\w-]+", "_", name): table for name, table in tables.items()}


def _write_tables(folder: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    for name, table in tables.items():
        (folder / "tables").mkdir(exist_ok=True)
        write_csv(folder / "tables" / f"{name}.csv", table)


def _write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
