"""Opendatasoft's Explore API. Its records end at 10,000, so the export is taken, and its rows are counted."""

import csv
import json
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

import pyarrow.parquet

from rescreen.errors import DataError
from rescreen.messages import msg
from rescreen.sources.fetch.client import Client
from rescreen.sources.fetch.faults import parse_date
from rescreen.sources.fetch.http import download, expect_layout, get_json
from rescreen.sources.fetch.job import Fetched, FetchError
from rescreen.sources.table.formats import read_tables
from rescreen.sources.table.raw import Search

# Every version of the API, and the website's pages and downloads. Version 1 names the dataset in its query.
ADDRESS = re.compile(
    r"(?P<site>[^?#]*?)(?:/api/records/1\.0/(?:download|search)"
    r"|(?:/api/(?:explore/)?v2(?:\.\d)?/catalog/datasets|/explore/(?:embed/)?(?:dataset|assets))/(?P<id>[^/?#]+)"
    r"(?:/exports/(?P<format>\w+)|/(?:records|information|table|map|export|download|view|api))?)/?(?:[?#]|$)"
)
FORMATS = ("csv", "parquet", "json", "geojson", "jsonl", "xlsx", "shp", "gpkg")
# These would give a part of the rows, pack them, or are for the website alone.
DROPPED = ("limit", "offset", "rows", "start", "compressed", "dataset", "format", "disjunctive", "sort", "facet")
RENAMED = {"use_labels_for_header": "use_labels", "csv_separator": "delimiter"}
FILTERS = ("where", "refine", "exclude", "q", "qv1", "geofilter")

Query = list[tuple[str, str]]  # a key may come several times


class Export(NamedTuple):
    dataset: str  # its address in the API
    format: str
    query: Query

    @property
    def url(self) -> str:
        return _join(f"{self.dataset}/exports/{self.format}", self.query)

    @property
    def name(self) -> str:
        return f"{self.dataset.split('/')[-1]}.{self.format}"


def fetch_opendatasoft(client: Client, url: str = "") -> list[Fetched]:
    export = find_export(url or client.url)
    if export.format not in FORMATS:
        message = msg("The rows of an export as {format} cannot be counted.", format=export.format)
        raise FetchError(message, msg("Use {formats}.", formats=", ".join(FORMATS)))
    login, filters = ([one for one in export.query if one[0].split(".")[0] in keys] for keys in (["apikey"], FILTERS))
    with expect_layout("Opendatasoft"):
        facts = get_json(client, _join(export.dataset, login))["metas"]["default"]
        counting = _join(f"{export.dataset}/records", [*filters, *login, ("limit", "0")])
        expected = int(get_json(client, counting)["total_count"] if filters else facts["records_count"])

    def check(path: Path) -> None:
        if (rows := _count_rows(path, export)) != expected:
            message = msg("The export has {rows:,} rows, but the catalogue counts {all:,}.", rows=rows, all=expected)
            raise FetchError(message, wait_s=0)

    file = download(client, export.url, export.name, check)
    modified = parse_date(str(facts.get("modified"))) or file.modified
    return [file.model_copy(update={"licence": str(facts.get("license") or ""), "modified": modified})]


def find_export(url: str) -> Export:
    """Return the whole export that any address of a dataset stands for."""
    given = parse_qsl(urlsplit(url).query)
    if match := ADDRESS.match(url):
        name, form = match["id"] or dict(given).get("dataset", ""), match["format"] or dict(given).get("format")
        dataset = f"{match['site']}/api/explore/v2.1/catalog/datasets/{name}"
    else:
        dataset, _, form = url.partition("?")[0].rstrip("/").partition("/exports/")
    query = [(RENAMED.get(key, key), value) for key, value in given if key.split(".")[0] not in DROPPED]
    for key, value in given:  # the documented spelling of an older filter, which a server might otherwise pass over
        kind, _, facet = key.partition(".")
        query += [(kind, f"{facet}:{value}")] if facet and kind in ("refine", "exclude") else []
        query += [("where", json.dumps(value, ensure_ascii=False))] if key == "q" else []
    return Export(dataset, "xlsx" if form == "xls" else form or "csv", list(dict.fromkeys(query)))


def _join(url: str, query: Query) -> str:
    return f"{url}?{urlencode(query)}" if query else url


def _count_rows(path: Path, export: Export) -> int:
    try:
        if export.format == "parquet":
            return int(pyarrow.parquet.read_metadata(path).num_rows)
        if export.format not in ("csv", "json", "geojson"):
            tables = read_tables(path, export.name, Search())
            return max(len(table.cells) for table in tables) - (export.format == "xlsx")  # its header is a row
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            if export.format == "csv":
                rows = csv.reader(file, delimiter=dict(export.query).get("delimiter", ";")[0], strict=True)
                return sum(1 for row in rows if row) - 1
            return len(json.load(file, object_hook=lambda item: item.get("features")))  # keeps no row's content
    except (ValueError, TypeError, RecursionError, csv.Error, DataError):
        raise FetchError(msg("The export broke off before its end."), wait_s=0) from None
