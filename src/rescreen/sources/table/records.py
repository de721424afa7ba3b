"""JSON: lists of records, Opendatasoft's replies and GeoJSON. No link in them is ever followed."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from rescreen.findings import Finding
from rescreen.sources.table.layout import name_columns
from rescreen.sources.table.limits import check_limit
from rescreen.sources.table.raw import AGAIN, RawTable, refuse

LONE_SURROGATE = re.compile(r"(?i)(\\ud[89ab]..\\ud[c-f]..)|\\ud[89a-f][0-9a-f]{2}")  # not the pair in group 1


def read_records(path: Path, file: str) -> RawTable:
    check_limit(file, "bytes of JSON", path.stat().st_size)
    text = LONE_SURROGATE.sub(lambda found: found[1] or r"\ufffd", path.read_text("utf-8-sig"))
    document = _parse(text, file)
    records = _find_records(document, file)
    check_limit(file, "rows", len(records))
    records = [_flatten(record) for record in records]
    check_limit(file, "columns", len({key for record in records for key in record}))
    cells = pd.DataFrame(records, pd.RangeIndex(1, len(records) + 1), dtype=object)
    cells.columns = name_columns(list(cells.columns))
    about = document if isinstance(document, dict) else {}
    findings = _check_count(about, len(records), file)
    return RawTable(file, cells, crs=_find_crs(about), findings=findings)


def _parse(text: str, file: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or not text[error.pos :].startswith("{"):
                raise
            return json.loads("[" + re.sub(r"\}\s*\n\s*\{", "},\n{", text) + "]")  # one record a line
    except RecursionError:
        raise refuse(file, "limit", "The JSON is nested too deeply to be a table.", AGAIN) from None
    except json.JSONDecodeError as error:
        message = f"The JSON is cut off or damaged at line {error.lineno}, character {error.colno}."
        raise refuse(file, "cut_off", message, AGAIN) from None


def _find_records(document: Any, file: str) -> list[dict]:
    if isinstance(document, dict):
        if document.get("type") == "Feature":
            return [document]
        named = [document[key] for key in ("features", "results", "records", "data") if key in document]
        lists = [value for value in named or document.values() if isinstance(value, list)]
        if said := not lists and (document.get("message") or document.get("error")):
            raise refuse(file, "format", f"This is a service's error, not data: {str(said)[:200]!r}.", AGAIN)
        document = lists[0] if len(lists) == 1 else None
    if not isinstance(document, list) or not all(isinstance(record, dict) for record in document):
        raise refuse(file, "format", "The JSON holds no list of records.", "Supply one object per row.")
    return document


def _flatten(record: dict) -> dict:
    if isinstance(record.get("record"), dict):
        record = record["record"]
    if isinstance(record.get("properties"), dict):
        return record["properties"] | {"geometry": record.get("geometry")}
    return record["fields"] if isinstance(record.get("fields"), dict) else record


def _find_crs(document: dict) -> str | None:
    code = re.search(r"EPSG\W+(?:[\d.]+[:/])?(\d{4,5})\b", str(document.get("crs", "")), re.IGNORECASE)
    return f"EPSG:{code[1]}" if code else None


def _check_count(document: dict, rows: int, file: str) -> tuple[Finding, ...]:
    total = next((document[key] for key in ("total_count", "nhits", "numberMatched") if key in document), 0)
    if isinstance(total, int) and total > rows:
        message = f"This is one page of a reply: it holds {rows:,} of {total:,} rows."
    elif _has_more_pages(document):
        message = f"This is one page of a reply: it breaks off after {rows:,} rows."
    else:
        return ()
    return (Finding("partial", "blocking", message, "Use the data set's full export.", file=file),)


def _has_more_pages(document: dict) -> bool:
    """ArcGIS gives no total, but a flag in either of two places."""
    parts = (document, document.get("properties"))
    return any(isinstance(part, dict) and part.get("exceededTransferLimit") is True for part in parts)
