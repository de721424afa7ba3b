"""From a location to its fetcher."""

import re
from collections.abc import Callable
from pathlib import Path

from rescreen.config.secrets import mask_url
from rescreen.config.section import expand_variables
from rescreen.errors import UsageError
from rescreen.sources.fetch import ckan, opendatasoft, stac
from rescreen.sources.fetch.client import Client
from rescreen.sources.fetch.http import download
from rescreen.sources.fetch.job import Fetched, Job
from rescreen.sources.fetch.paths import fetch_path

SERVICES: dict[str, tuple[re.Pattern[str], Callable[[Client], list[Fetched]]]] = {
    "opendatasoft": (opendatasoft.ADDRESS, opendatasoft.fetch_opendatasoft),
    "stac": (stac.ADDRESS, stac.fetch_stac),
    "ckan": (ckan.ADDRESS, ckan.fetch_ckan),
    "http": (re.compile(""), lambda client: [download(client, client.url)]),
}


def is_remote(role: str, location: str) -> bool:
    scheme = re.match(r"\s*(\w{2,})://", expand_variables(location))
    if scheme and scheme[1].lower() not in ("http", "https", "file"):
        raise UsageError("rescreen.toml, sources.{x}.location: write a path, or a URL with http or https.", x=role)
    return bool(scheme and scheme[1].lower() != "file")


def fetch_location(job: Job, location: str, root: Path) -> list[Fetched]:
    """Fetch one location, as it is written in rescreen.toml."""
    if not is_remote(job.role, location):
        return fetch_path(job, location, root)
    client = Client(job, location)
    recognised = next(name for name, (address, _) in SERVICES.items() if address.match(client.url))
    files = SERVICES[job.options.service or recognised][1](client)
    return [file.model_copy(update={"origin": file.origin or mask_url(location)}) for file in files]
