"""datapackage.json: a Frictionless description of every file of a release."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from rescreen.disk import digest_files
from rescreen.messages import msg
from rescreen.outputs.licences import describe_licence
from rescreen.outputs.tables.frames import arrange_for_csv, drop_geometry, list_headers
from rescreen.release.making.draft import Draft
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.mode import Column
from rescreen.sources.snapshot import Snapshot

NAME = "datapackage.json"
FIELD_TYPES = {"f": "number", "i": "integer", "u": "integer", "b": "boolean"}
# In lower case, the Frictionless validator would take each for one plain table, and refuse it.
FORMATS = {"parquet": "Parquet", "jsonl": "JSONL", "xlsx": "XLSX"}
MEDIA_TYPES = {
    "csv": "text/csv",
    "gpkg": "application/geopackage+sqlite3",
    "html": "text/html",
    "json": "application/json",
    "jsonl": "application/jsonl",
    "parquet": "application/vnd.apache.parquet",
    "txt": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
PART_COLUMNS = {
    "element_id": LEADING_COLUMNS["element_id"],
    "curve": Column("Name of the curve"),
    "extent": Column("Extent of the damage, in falling order", msg("deaths, or a severity index for water")),
    "frequency": Column("Frequency of at least this extent", "per year and 100 m"),
    "role": Column("Role of the source"),
    "file": Column("Name of the source's file"),
    "row": Column("Row of that file, as a spreadsheet counts"),
    "change": Column("Change in expected deaths", "per year"),
}


def write_package(folder: Path, draft: Draft) -> None:
    """Describe the files now in the folder."""
    manifest = draft.manifest
    snapshots = [one for source in manifest.recipe.sources.values() for one in source.snapshots]
    hashes = {path: sha256 for path, sha256 in digest_files(folder).items() if path != NAME}
    schemas = _describe_schemas(draft)
    licences = sorted({one.licence for one in snapshots} - {""})
    package = {
        "name": _make_slug(f"{manifest.recipe.name}-{manifest.number}"),
        "title": f"{manifest.recipe.name}, release {manifest.number}",
        "id": manifest.key,
        "version": str(manifest.number),
        "created": manifest.created.strftime("%Y-%m-%dT%H:%M:%SZ"),
        "format_version": manifest.format_version,
        "crs": manifest.recipe.crs,
        "sources": [_describe_source(one) for one in snapshots],
        "licenses": list(map(describe_licence, licences)),
        "resources": [_describe_file(folder, path, sha256, schemas.get(path)) for path, sha256 in hashes.items()],
    }
    text = json.dumps({key: value for key, value in package.items() if value != []}, indent=2, ensure_ascii=False)
    (folder / NAME).write_bytes(f"{text}\n".encode())


def _make_slug(text: str) -> str:
    return re.sub(r"[^a-z0-9._]+", "-", text.lower()).strip("-") or "unnamed"


def _describe_source(snapshot: Snapshot) -> dict[str, Any]:
    is_link = re.fullmatch(r"https?://[^\s$]+", snapshot.origin)
    return {
        "title": f"{snapshot.role}: {snapshot.name}",
        **({"path": snapshot.origin} if is_link else {}),
        **snapshot.model_dump(mode="json", exclude={"name"}),
    }


def _describe_file(folder: Path, path: str, sha256: str, schema: dict[str, Any] | None) -> dict[str, Any]:
    file = folder / path
    suffix = file.suffix.removeprefix(".")
    resource = {
        "name": _make_slug(path),
        "path": path,
        "format": FORMATS.get(suffix, suffix),
        "mediatype": MEDIA_TYPES.get(suffix, "application/octet-stream"),
        "bytes": file.stat().st_size,
        "hash": f"sha256:{sha256}",
    }
    if not schema:
        return resource
    if not schema["fields"]:  # an empty file is no table
        return resource | {"format": "txt"}
    if suffix != "csv":
        return resource | {"schema": schema}
    dialect = {"delimiter": ",", "doubleQuote": True, "skipInitialSpace": False, "lineTerminator": "\n"}
    return resource | {"type": "table", "encoding": "utf-8", "dialect": dialect, "schema": schema}


def _describe_schemas(draft: Draft) -> dict[str, dict[str, Any]]:
    schemas = {
        f"tables/{name}.csv": _describe_schema(arrange_for_csv(table), {}) for name, table in draft.all_tables.items()
    }
    for mode, layer in draft.layers.items():
        for suffix, frame in (("csv", arrange_for_csv(layer.elements)), ("parquet", layer.elements)):
            schemas[f"{mode}.{suffix}"] = _describe_schema(frame, layer.columns) | {"primaryKey": ["element_id"]}
        schemas[f"{mode}_curves.parquet"] = _describe_schema(layer.curves, PART_COLUMNS)
        schemas[f"{mode}_sources.parquet"] = _describe_schema(layer.links, PART_COLUMNS)
    for mode, changes in draft.comparison.elements.items() if draft.comparison else ():
        schemas[f"{mode}_changes.parquet"] = _describe_schema(changes, LEADING_COLUMNS | PART_COLUMNS)
    return schemas


def _describe_schema(frame: pd.DataFrame, columns: Mapping[str, Column]) -> dict[str, Any]:
    fields = []
    for name, dtype in zip(list_headers(frame), drop_geometry(frame.iloc[:0]).dtypes, strict=True):
        column = columns.get(name, Column(""))
        field = {"name": name, "type": FIELD_TYPES.get(dtype.kind, "string")}
        fields.append(field | {k: v for k, v in (("description", column.about), ("unit", column.unit)) if v})
    return {"fields": fields}
