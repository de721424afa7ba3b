"""A CKAN dataset, such as on opendata.swiss: its newest resource, wherever that is kept."""

import re
from typing import Any

from rescreen.messages import msg
from rescreen.sources.fetch import opendatasoft
from rescreen.sources.fetch.assets import Asset, choose_assets, describe_file
from rescreen.sources.fetch.client import Client
from rescreen.sources.fetch.http import download, expect_layout, get_json, name_url
from rescreen.sources.fetch.job import Fetched, FetchError

ADDRESS = re.compile(r"[^?#]*/action/package_show\?")


def fetch_ckan(client: Client) -> list[Fetched]:
    with expect_layout("CKAN"):
        reply = get_json(client, client.url)
        if reply.get("success") is False:
            raise FetchError(msg("The catalogue does not know this dataset, or does not show it."))
        dataset = reply["result"]
        resources = [one for one in dataset["resources"] if one.get("download_url") or one.get("url")]
        assets = choose_assets(client.job, [_read_resource(dataset, one) for one in resources])
    return [describe_file(client.job, _fetch_asset(client, asset), asset) for asset in assets]


def _read_resource(dataset: Any, resource: Any) -> Asset:
    url = resource.get("download_url") or resource["url"]
    name = name_url(url)
    if opendatasoft.ADDRESS.match(url):
        export = opendatasoft.find_export(url)
        name, url = export.name, export.url
    elif "." not in name and resource.get("format"):
        name += f".{resource['format'].lower()}"
    title = resource.get("title") or resource.get("name") or ""
    title = next(filter(None, title.values()), "") if isinstance(title, dict) else title  # one for each language
    licence = resource.get("rights") or resource.get("license") or dataset.get("license_title") or ""
    return Asset(name, url, str(title), licence=str(licence))


def _fetch_asset(client: Client, asset: Asset) -> Fetched:
    if opendatasoft.ADDRESS.match(asset.url):
        return opendatasoft.fetch_opendatasoft(client, asset.url)[0]
    return download(client, asset.url, asset.name)
