"""Opendatasoft's Explore API. Its records end at 10,000, so the export is taken, and its rows are counted."""

import csv
import json
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import pyarrow.parquet

from rescreen.messages import msg
from rescreen.sources.fetch.client import Client
from rescreen.sources.fetch.faults import parse_date
from rescreen.sources.fetch.http import download, expect_layout, get_json
from rescreen.sources.fetch.job import Fetched, FetchError

ADDRESS = re.compile(
    r"(?P<site>[^?#]*?)(?:/api/explore/v2\.\d/catalog/datasets|/explore/dataset)/(?P<id>[^/?#]+)"
    r"(?:/exports/(?P<format>\w+)|/(?:records|information|table|map|export))?/?(?:[?#]|$)"
)
FORMATS = ("csv", "parquet", "json", "geojson")
FILTERS = ("where", "refine", "exclude")

Query = list[tuple[str, str]]  # a key may come several times


def fetch_opendatasoft(client: Client, url: str = "") -> list[Fetched]:
    url = url or client.url
    dataset, form = _split_address(url)
    query = [(key, value) for key, value in parse_qsl(urlsplit(url).query) if key not in ("limit", "offset")]
    login, filters = ([pair for pair in query if pair[0] in keys] for keys in (["apikey"], FILTERS))
    with expect_layout("Opendatasoft"):
        facts = get_json(client, _join(dataset, login))["metas"]["default"]
        counting = _join(f"{dataset}/records", [*filters, *login, ("limit", "0")])
        expected = int(get_json(client, counting)["total_count"] if filters else facts["records_count"])

    def check(path: Path) -> None:
        if (rows := _count_rows(path, form, dict(query).get("delimiter", ";"))) != expected:
            message = msg("The export has {rows:,} rows, but the catalogue counts {all:,}.", rows=rows, all=expected)
            raise FetchError(message, wait_s=0)

    file = download(client, _join(f"{dataset}/exports/{form}", query), f"{dataset.split('/')[-1]}.{form}", check)
    modified = parse_date(str(facts.get("modified"))) or file.modified
    return [file.model_copy(update={"licence": str(facts.get("license") or ""), "modified": modified})]


def _split_address(url: str) -> tuple[str, str]:
    """Return the address of the dataset in the API, and the format of its export."""
    if match := ADDRESS.match(url):
        dataset, form = f"{match['site']}/api/explore/v2.1/catalog/datasets/{match['id']}", match["format"]
    else:
        dataset, _, form = url.partition("?")[0].rstrip("/").partition("/exports/")
    if form and form not in FORMATS:
        message = msg("The rows of an export as {format} cannot be counted.", format=form)
        raise FetchError(message, msg("Use {formats}.", formats=", ".join(FORMATS)))
    return dataset, form or "csv"


def _join(url: str, query: Query) -> str:
    return f"{url}?{urlencode(query)}" if query else url


def _count_rows(path: Path, form: str, delimiter: str) -> int:
    try:
        if form == "parquet":
            return int(pyarrow.parquet.read_metadata(path).num_rows)
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            if form == "csv":
                return sum(1 for row in csv.reader(file, delimiter=delimiter[0], strict=True) if row) - 1
            return len(json.load(file, object_hook=lambda item: item.get("features")))  # keeps no row's content
    except (ValueError, TypeError, RecursionError, csv.Error):
        raise FetchError(msg("The export broke off before its end."), wait_s=0) from None
