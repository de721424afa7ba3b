"""Opendatasoft's Explore API. Its records end at 10,000, so the export is taken, and its rows are counted."""

import csv
import json
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from rescreen.sources.fetch.client import Client
from rescreen.sources.fetch.faults import parse_date
from rescreen.sources.fetch.http import download, expect_layout, get_json
from rescreen.sources.fetch.job import Fetched, FetchError
from rescreen.sources.table.limits import LIMITS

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
    with expect_layout("Opendatasoft"):
        facts = get_json(client, _join(dataset, _select(query, "apikey")))["metas"]["default"]
        expected = int(facts["records_count"])
        if _select(query, *FILTERS):
            counting = [*_select(query, *FILTERS, "apikey"), ("limit", "0")]
            expected = int(get_json(client, _join(f"{dataset}/records", counting))["total_count"])

    def check(path: Path) -> None:
        if (rows := _count_rows(path, form, dict(query).get("delimiter", ";"))) != expected:
            raise FetchError(f"The export has {rows:,} rows, but the catalogue counts {expected:,}.", wait_s=0)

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
        raise FetchError(f"The rows of an export as {form} cannot be counted.", f"Use {', '.join(FORMATS)}.")
    return dataset, form or "csv"


def _select(query: Query, *keys: str) -> Query:
    return [(key, value) for key, value in query if key in keys]


def _join(url: str, query: Query) -> str:
    return f"{url}?{urlencode(query)}" if query else url


def _count_rows(path: Path, form: str, delimiter: str) -> int:
    try:
        if form == "parquet":
            import pyarrow.parquet

            return int(pyarrow.parquet.read_metadata(path).num_rows)
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            if form == "csv":
                csv.field_size_limit(LIMITS["bytes in one line"])  # a line's geometry is one field
                return sum(1 for row in csv.reader(file, delimiter=delimiter[0], strict=True) if row) - 1
            content = json.load(file, object_hook=lambda item: item.get("features"))  # keeps no row's content
            return len(content)
    except (ValueError, TypeError, RecursionError, csv.Error):
        raise FetchError("The export broke off before its end.", wait_s=0) from None
