"""HTTP for one source: redirects, time-outs, retries, and secrets that go to its own host only."""

import os
import random
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import wait
from contextlib import suppress
from pathlib import Path
from typing import TypeVar
from urllib.parse import urljoin, urlsplit

import requests
import urllib3
from requests.auth import HTTPBasicAuth

import rescreen
from rescreen.config.secrets import split_login
from rescreen.config.section import expand_variables
from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.sources.fetch.decoding import BROKEN, decode
from rescreen.sources.fetch.faults import explain_failure, explain_status
from rescreen.sources.fetch.job import FetchError, Job, start_thread
from rescreen.sources.table.encoding import CHUNK_BYTES

USER_AGENT = f"rescreen/{rescreen.__version__}"
HEADERS = {"User-Agent": USER_AGENT, "Accept-Encoding": "gzip"}
FAILURES = (requests.RequestException, urllib3.exceptions.HTTPError, TimeoutError)
MAX_REDIRECTS = 10
FIRST_WAIT_S = 1.0
LONGEST_WAIT_S = 300
SLOWEST_BYTES_PER_S = 1000
T = TypeVar("T")


class Reply:
    """One attempt's response. It counts its bytes, so that another thread can give up on it."""

    response: requests.Response

    def __init__(self) -> None:
        self.received = 0
        self.is_abandoned = False

    def _read(self) -> bytes:
        """Return what has arrived, as it was sent."""
        data = self.response.raw.read1(CHUNK_BYTES, decode_content=False)
        self.received += len(data)
        if self.is_abandoned:
            raise TimeoutError
        return data

    def read_chunks(self) -> Iterator[bytes]:
        return decode(iter(self._read, b""), self.response.headers.get("Content-Encoding", ""))

    def read_start(self, size: int) -> bytes:
        """Read the body, but stop once it exceeds `size`."""
        data = bytearray()
        for chunk in self.read_chunks():
            data += chunk
            if len(data) > size:
                break
        return bytes(data)

    def is_read(self) -> bool:
        return hasattr(self, "response") and self.response.raw.closed

    def abandon(self) -> None:
        self.is_abandoned = True
        with suppress(AttributeError, ValueError, RuntimeError, OSError):  # not connected, or no longer
            self.response.raw.shutdown()


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """Keep requests from reading a redirect's body, for which it knows no limit."""


class Client:
    """The connection to one location, with its login and headers."""

    def __init__(self, job: Job, location: str) -> None:
        self.job = job
        self.url, login = split_login(location)
        self._auth = login and HTTPBasicAuth(login[0].encode(), login[1].encode())
        self._headers = {name: expand_variables(text).strip() for name, text in job.options.headers.items()}
        for name, text in self._headers.items():
            if not (name + text).isascii() or not (name + text).isprintable():
                place = f"rescreen.toml, sources.{job.role}.headers"
                raise UsageError("{place}: {name} is not one line of ASCII.", place=place, name=name)
        self._certificates = _find_certificates()

    def get(self, url: str, read: Callable[[Reply], T], headers: Mapping[str, str] | None = None) -> T:
        """Request a URL and read the reply. Faults that may pass, also those `read` finds, are retried."""
        tries = 0
        while True:
            try:
                return self._watch(url, read, headers or {})
            except FetchError as error:
                if error.wait_s is None or error.wait_s > LONGEST_WAIT_S or tries == self.job.options.retries:
                    raise
                back_off = min(FIRST_WAIT_S * 2**tries * random.uniform(1, 1.25), LONGEST_WAIT_S)
                time.sleep(max(error.wait_s, back_off))
                tries += 1

    def _watch(self, url: str, read: Callable[[Reply], T], headers: Mapping[str, str]) -> T:
        """Try once, and give up on a reply that trickles: a socket's time-out starts again with every byte."""
        reply, timeout_s, before = Reply(), self.job.options.timeout_s, 0
        attempt = start_thread(self._attempt, url, read, headers, reply)
        while wait([attempt], 2 * timeout_s).not_done:  # once for the reply to begin, once for it to flow
            if not reply.is_read() and reply.received - before < SLOWEST_BYTES_PER_S * timeout_s:
                reply.abandon()
                raise explain_failure(TimeoutError(), timeout_s)
            before = reply.received
        return attempt.result()

    def _attempt(self, url: str, read: Callable[[Reply], T], headers: Mapping[str, str], reply: Reply) -> T:
        with _Session() as session:
            try:
                reply.response = self._follow(session, url, headers)
                with reply.response:
                    if reply.response.status_code not in ((200, 304) if headers else (200,)):
                        raise explain_status(reply.response, reply.read_start(10_000), self.job)
                    return read(reply)
            except FAILURES + BROKEN as error:
                raise explain_failure(error, self.job.options.timeout_s) from None

    def _follow(self, session: requests.Session, url: str, headers: Mapping[str, str]) -> requests.Response:
        source, own = self.url, urlsplit(self.url)
        for _ in range(MAX_REDIRECTS + 1):
            url = resolve_link(source, url)
            is_own = (urlsplit(url).hostname, urlsplit(url).port) == (own.hostname, own.port)
            response = session.get(
                url,
                headers={**HEADERS, **headers, **(self._headers if is_own else {})},
                auth=self._auth if is_own else None,
                timeout=self.job.options.timeout_s,
                verify=self._certificates,
                stream=True,
                allow_redirects=False,
            )
            if not response.is_redirect:
                return response
            response.close()
            source, url = url, response.headers["Location"].encode("latin-1").decode(errors="replace")
        raise FetchError(msg("The server redirects in a loop, or more than {limit} times.", limit=MAX_REDIRECTS))


def resolve_link(base: str, link: str) -> str:
    """Make a link absolute. It may lead to the web only, and not from HTTPS to HTTP."""
    try:
        parts = urlsplit(url := urljoin(base, link))
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        raise FetchError(msg("The address is no valid URL.")) from None
    if not is_web:
        raise FetchError(msg("A link or redirect leads to a local file or another place that is no web address."))
    if (urlsplit(base).scheme, parts.scheme) == ("https", "http"):
        raise FetchError(msg("A link or redirect leads from HTTPS to unencrypted HTTP."))
    return url


def _find_certificates() -> str | bool:
    name = next((name for name in ("REQUESTS_CA_BUNDLE", "SSL_CERT_FILE") if os.environ.get(name)), "")
    if (path := os.environ.get(name)) and not Path(path).exists():
        raise UsageError("{name} names {x}, which does not exist. Name your certificates' file.", name=name, x=path)
    return path or True
