"""A file or a catalogue's page from a URL. A file that is known is sent again only if it has changed."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from email.message import Message
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote, urlsplit

import requests

from rescreen.messages import msg
from rescreen.sources.fetch.client import Client, Reply
from rescreen.sources.fetch.faults import MAX_JSON_BYTES, check_file, check_start, parse_date
from rescreen.sources.fetch.job import Fetched, FetchError


def download(
    client: Client, url: str, name: str = "", check: Callable[[Path], None] = lambda path: None, always: bool = False
) -> Fetched:
    """Stream a file to the scratch folder. `check` may find it incomplete, which leads to another try."""
    job, address = client.job, hashlib.sha256(url.encode(errors="replace")).hexdigest()[:16]  # a URL may hold a key
    known = next((file for file in job.known if file.address == address and not always), None)

    def read(reply: Reply) -> Fetched:
        response = reply.response
        if known and response.status_code == 304:
            return known
        if (length := response.headers.get("Content-Length", "")).isdecimal():
            job.check_size(int(length))
        file = job.save(job.redact(name or _name_file(url, response)), reply.read_chunks())
        assert file.path
        check_file(file.path, response)
        check(file.path)
        modified, validators = parse_date(response.headers.get("Last-Modified", "")), _read_validators(response)
        return file.model_copy(update={"address": address, "validators": validators, "modified": modified})

    return client.get(url, read, known.validators if known else None)


def get_json(client: Client, url: str) -> Any:
    def read(reply: Reply) -> Any:
        if len(data := reply.read_start(MAX_JSON_BYTES)) > MAX_JSON_BYTES:
            raise FetchError(msg("A catalogue's page is larger than the limit of {x:g} MB.", x=MAX_JSON_BYTES / 1e6))
        check_start(data[:4096])
        try:
            return json.loads(data)
        except (ValueError, RecursionError):
            raise FetchError(msg("The catalogue's reply is not valid JSON."), wait_s=0) from None

    return client.get(url, read)


@contextmanager
def expect_layout(service: str) -> Iterator[None]:
    """Turn a reply of another shape than the service documents into a message."""
    try:
        yield
    except (LookupError, TypeError, AttributeError, ValueError):
        remedy = msg("Check the location, or set service = 'http' for a plain file.")
        raise FetchError(msg("The reply is not what {service} would send.", service=service), remedy) from None


def _read_validators(response: requests.Response) -> dict[str, str]:
    """Return the headers that ask for a change. A date is of no use if the file may change within the same second."""
    etag, modified = response.headers.get("ETag"), response.headers.get("Last-Modified")
    is_settled = modified != response.headers.get("Date")
    validators = {"If-None-Match": etag, "If-Modified-Since": modified if is_settled else None}
    return {name: value for name, value in validators.items() if value}


def name_url(url: str) -> str:
    return PurePosixPath(unquote(urlsplit(url).path)).name


def _name_file(url: str, response: requests.Response) -> str:
    """Name a download. The end of a URL that is no file name may be the key of a shared link."""
    header = Message()
    header["Content-Disposition"] = response.headers.get("Content-Disposition", "")
    name = PurePosixPath((header.get_filename() or name_url(url)).replace("\\", "/")).name
    name = "".join(filter(str.isprintable, name))[-200:]
    return name if re.search(r".\.\w{1,8}$", name) else "download"
