"""A STAC collection: the newest year's file, held against its checksum."""

import hashlib
import re
from functools import partial
from pathlib import Path
from typing import Any

from rescreen.messages import msg
from rescreen.sources.fetch.assets import Asset, choose_assets, describe_file
from rescreen.sources.fetch.client import Client, resolve_link
from rescreen.sources.fetch.http import download, expect_layout, get_json, name_url
from rescreen.sources.fetch.job import Fetched, FetchError

ADDRESS = re.compile(r"[^?#]*/stac/(?:[^?#]*/)?collections/[^/?#]+(?:/items(?:/[^/?#]+)?)?/?(?:[?#]|$)")
MULTIHASHES = {"1220": "sha256", "1340": "sha512", "1114": "sha1", "d50110": "md5", "1620": "sha3_256"}
MAX_PAGES = 200


def fetch_stac(client: Client) -> list[Fetched]:
    path, mark, query = client.url.partition("?")
    url = path.rstrip("/") + ("" if re.search(r"/items(/|$)", path) else "/items") + mark + query
    with expect_layout("STAC"):
        assets = choose_assets(client.job, _list_assets(client, url))
    return [_fetch_asset(client, asset) for asset in assets]


def _list_assets(client: Client, url: str) -> list[Asset]:
    assets: list[Asset] = []
    seen: set[str] = set()
    while url not in seen and len(seen) < MAX_PAGES:
        seen.add(url)
        page = get_json(client, url)
        for item in page.get("features", [page]):
            assets += [_read_asset(url, item, name, asset) for name, asset in item["assets"].items()]
        if not (links := [link["href"] for link in page.get("links", ()) if link.get("rel") == "next"]):
            return assets
        url = resolve_link(url, links[0])
    raise FetchError(msg("The catalogue's pages go round in a loop, or exceed the limit of {limit}.", limit=MAX_PAGES))


def _read_asset(url: str, item: Any, key: str, asset: Any) -> Asset:
    properties = item.get("properties") or {}
    date = str(properties.get("datetime") or properties.get("end_datetime") or "")
    name = key if "." in key else name_url(asset["href"])
    checksum = str(asset.get("file:checksum") or asset.get("checksum:multihash") or "").lower()
    link = asset["href"] if ":" in asset["href"] else resolve_link(url, asset["href"])
    return Asset(name, link, str(item.get("id", "")), date, checksum)


def _fetch_asset(client: Client, asset: Asset) -> Fetched:
    job = client.job
    name = job.redact(asset.name)
    file = next((f for f in job.known if (f"1220{f.sha256}", f.name) == (asset.checksum, name)), None)
    if not file:
        is_changed = asset.checksum.startswith("1220")
        file = download(client, asset.url, name, partial(_check_sum, asset), always=is_changed)
    if asset.checksum and not asset.checksum.startswith(tuple(MULTIHASHES)):
        job.warn("checksum", msg("The checksum of {name} is of an unknown kind, and was not checked.", name=name), "")
    return describe_file(job, file, asset)


def _check_sum(asset: Asset, path: Path) -> None:
    for prefix, algorithm in MULTIHASHES.items():
        if asset.checksum.startswith(prefix):
            with path.open("rb") as file:
                if prefix + hashlib.file_digest(file, algorithm).hexdigest() != asset.checksum:
                    raise FetchError(msg("The file's checksum is not the one that the catalogue states."), wait_s=0)
