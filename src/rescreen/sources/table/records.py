"""JSON: lists of records, Opendatasoft's replies and GeoJSON. No link in them is ever followed."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.sources.table.layout import name_columns
from rescreen.sources.table.raw import AGAIN, RawTable, check_limit, refuse

ROW_KEYS = ("features", "results", "records", "data")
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
    code = re.search(r"EPSG\W+(?:[\d.]+[:/])?(\d{4,5})\b", str(about.get("crs", "")), re.IGNORECASE)
    message = msg("This is one page of a reply: it breaks off after {rows:,} rows.", rows=len(records))
    partial = Finding("partial", "blocking", message, msg("Use the data set's full export."), file=file)
    return RawTable(file, cells, crs=code and f"EPSG:{code[1]}", findings=(partial,) if is_one_page(about) else ())


def is_one_page(reply: dict) -> bool:
    """Tell whether a reply has further pages, as Opendatasoft, CKAN, OGC services and ArcGIS say it."""
    if "runtime error" in str(reply.get("remark")):  # Overpass ran out of time or memory
        return True
    reply = reply["result"] if isinstance(reply.get("result"), dict) else reply
    rows = next((reply[key] for key in ROW_KEYS if key in reply), None)
    total = next((reply[key] for key in ("total_count", "nhits", "numberMatched", "total") if key in reply), None)
    if isinstance(rows, list) and isinstance(total, int):
        return total > len(rows)
    links = reply["links"] if isinstance(reply.get("links"), list) else []
    has_next = reply.get("next") or any(isinstance(link, dict) and link.get("rel") == "next" for link in links)
    parts = (reply, reply.get("properties"))
    return bool(has_next) or any(isinstance(part, dict) and part.get("exceededTransferLimit") for part in parts)


def _parse(text: str, file: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or not text[error.pos :].startswith("{"):
                raise
            return json.loads("[" + re.sub(r"\}\s*\n\s*\{", "},\n{", text) + "]")  # one record a line
    except RecursionError:
        raise refuse(file, "limit", msg("The JSON is nested too deeply to be a table."), AGAIN) from None
    except json.JSONDecodeError as error:
        message = msg("The JSON is cut off or damaged at line {y}, character {x}.", y=error.lineno, x=error.colno)
        raise refuse(file, "cut_off", message, AGAIN) from None


def _find_records(document: Any, file: str) -> list[dict]:
    if isinstance(document, dict):
        if document.get("type") == "Feature":
            return [document]
        named = [document[key] for key in ROW_KEYS if key in document]
        lists = [value for value in named or document.values() if isinstance(value, list)]
        if said := not lists and (document.get("message") or document.get("error")):
            raise refuse(file, "format", msg("This is a service's error, not data: {x!r}.", x=str(said)[:200]), AGAIN)
        document = lists[0] if len(lists) == 1 else None
    if not isinstance(document, list) or not all(isinstance(record, dict) for record in document):
        raise refuse(file, "format", msg("The JSON holds no list of records."), msg("Supply one object per row."))
    return document


def _flatten(record: dict) -> dict:
    if isinstance(record.get("record"), dict):
        record = record["record"]
    if isinstance(record.get("properties"), dict):
        return record["properties"] | {"geometry": record.get("geometry")}
    return record["fields"] if isinstance(record.get("fields"), dict) else record
