"""The sheets of results.xlsx."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from rescreen.messages import msg
from rescreen.outputs.tables.frames import drop_geometry
from rescreen.outputs.workbook.book import write_workbook
from rescreen.release.making.draft import Draft
from rescreen.release.records.manifest import Manifest, ModeSummary
from rescreen.risk.parameters import Parameter
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.mode import Column
from rescreen.screening.tunnels import TUNNEL, show_km

Row = tuple[str, Any, str]  # item, value, unit


def write_release_workbook(folder: Path, draft: Draft) -> None:
    manifest = draft.manifest
    sheets = {
        "summary": _tabulate_summary(draft),
        **{mode: layer.elements for mode, layer in draft.layers.items()},
        "hot_spots": _tabulate_hot_spots(draft),
    }
    records = {
        "sources": tabulate_sources(manifest),
        "parameters": _tabulate_parameters(manifest),
        "corrections": _tabulate_corrections(manifest),
        "findings": _tabulate_findings(manifest),
    }
    sheets |= {f"{name} table" if name in sheets | records else name: one for name, one in draft.all_tables.items()}
    columns = {
        f"{mode}.{name}": column
        for mode, layer in draft.layers.items()
        for name, column in {**LEADING_COLUMNS, **layer.columns}.items()
    }
    columns |= {f"hot_spots.{name}": column for name, column in LEADING_COLUMNS.items()}
    columns["hot_spots.stretch"] = Column("Line or road, and kilometres")
    write_workbook(folder / "results.xlsx", sheets | records, columns, reuse=draft.reuse)


def _tabulate_summary(draft: Draft) -> pd.DataFrame:
    rows = [("release", *row) for row in _summarise_release(draft)]
    rows += [(mode, *row) for mode, one in draft.manifest.modes.items() for row in _summarise_mode(one)]
    for name, parameter in list_unpublished_parameters(draft.manifest).items():
        rows.append((f"{parameter.mark} parameter", name, spell_value(parameter.value), parameter.unit))
    return pd.DataFrame(rows, columns=["topic", "item", "value", "unit"])


def list_unpublished_parameters(manifest: Manifest) -> dict[str, Parameter]:
    """List the parameters in use that no publication vouches for."""
    groups = {group for mode in manifest.modes.values() for group in mode.parameter_groups}
    return {
        name: parameter
        for name, parameter in manifest.recipe.parameters.items()
        if name.split(".")[0] in groups and parameter.mark in ("assumed", "calibrated", "supplied")
    }


def _summarise_release(draft: Draft) -> Iterator[Row]:
    manifest = draft.manifest
    yield "name", manifest.recipe.name, ""
    yield "number", manifest.number, ""
    yield "created", f"{manifest.created:%Y-%m-%d %H:%M}", "UTC"
    yield "rescreen version", manifest.recipe.version, ""
    yield "coordinate system", manifest.recipe.crs, ""
    yield from ((msg("held for approval when made"), gate, "") for gate in manifest.held_for)
    if draft.comparison:
        summary = draft.comparison.summary
        yield "compared with", summary.before, ""
        yield msg("change in expected deaths"), summary.total_change, "per year"
        yield from ((f"of which {cause}", part, "per year") for cause, part in summary.causes.items())


def _summarise_mode(summary: ModeSummary) -> Iterator[Row]:
    yield "basis", summary.basis, ""
    yield "elements", summary.elements, ""
    yield from (
        (colour, km, "km")
        for colour, km in show_km(summary.km_by_colour, summary.unknown_km).items()
        if colour != "tunnel"
    )
    for harm, lengths in summary.km_by_harm.items():
        yield from ((f"{colour} for {harm}", km, "km") for colour, km in show_km(lengths, summary.unknown_km).items())
    yield from (
        (f"{colour} in the worst case", km, "km")
        for colour, km in show_km(summary.km_at_most, summary.unknown_km).items()
    )
    yield "expected deaths", summary.expected_deaths, "per year"
    yield from ((why if why == TUNNEL else f"unknown: {why}", km, "km") for why, km in summary.unknown_km.items())
    yield from ((msg("estimated or default: {name}", name=name), km, "km") for name, km in summary.estimated_km.items())
    yield from (("assumed", sentence, "") for sentence in summary.assumptions)


def _tabulate_hot_spots(draft: Draft) -> pd.DataFrame:
    parts = [
        drop_geometry(layer.hot_spots).assign(mode=mode, basis=layer.basis.sentence)
        for mode, layer in draft.layers.items()
    ]
    spots = pd.concat(parts, ignore_index=True)
    return spots[["mode", *spots.columns.drop("mode")]]


def tabulate_sources(manifest: Manifest) -> pd.DataFrame:
    rows = [
        snapshot.model_dump(mode="json")
        | (manifest.sources[role].model_dump() if role in manifest.sources else {})
        | {"file": snapshot.name}
        for role, ingredient in manifest.recipe.sources.items()
        for snapshot in ingredient.snapshots
    ]
    names = ["role", "file", "layout", "year", "rows", "origin", "fetched", "licence", "credit", "sha256"]
    return pd.DataFrame(rows, columns=names, dtype=object)


def _tabulate_parameters(manifest: Manifest) -> pd.DataFrame:
    rows = [
        (name, spell_value(one.value), one.unit, one.mark, one.source, one.about)
        for name, one in manifest.recipe.parameters.items()
    ]
    return pd.DataFrame(rows, columns=["parameter", "value", "unit", "mark", "source", "meaning"])


def spell_value(value: Any) -> Any:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return msg("a table of {count} rows, given in release.json", count=len(value))
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | tuple | dict) else value


def _tabulate_corrections(manifest: Manifest) -> pd.DataFrame:
    rows = [
        {name: spell_value(value) for name, value in correction if value not in ({}, None)}
        | {"applied": manifest.is_applied(number)}
        for number, correction in enumerate(manifest.recipe.corrections, 1)
    ]
    names = ["role", "where", "column", "expected", "value", "add", "drop", "author", "reason", "applied"]
    return pd.DataFrame(rows, columns=names)


def _tabulate_findings(manifest: Manifest) -> pd.DataFrame:
    names = ["severity", "check", "role", "place", "message", "remedy", "correction"]
    return pd.DataFrame([[getattr(one, name) for name in names] for one in manifest.findings], columns=names)
