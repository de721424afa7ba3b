"""Telling faults for what they are. Libraries quote the URL in their messages, so none is passed on."""

import json
import re
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http.client import responses
from pathlib import Path

import requests
import urllib3

from rescreen.messages import join, msg
from rescreen.sources.fetch.job import FetchError, Job
from rescreen.sources.table.delimited import BROKEN_OFF, BROKEN_OFF_MESSAGE
from rescreen.sources.table.records import is_one_page

PASSING = (408, 425, 429, 500, 502, 503, 504)
HTML = re.compile(rb"(\xef\xbb\xbf)?\s*((<\?xml.*?>|<!--.*?-->)\s*)*+<(!doctype\s+html|html|head|body)", re.I | re.S)
S3_ERROR = re.compile(rb"\s*(?:<\?xml.*?>\s*)?<Error>\s*<Code>(\w{1,40})</Code>")
MAX_JSON_BYTES = 20_000_000


def explain_failure(error: Exception, timeout_s: float) -> FetchError:
    if isinstance(error, requests.exceptions.ProxyError):
        return FetchError(msg("The proxy cannot be reached, or refuses."), msg("Check HTTPS_PROXY and HTTP_PROXY."), 0)
    if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE" in str(error).upper():
        remedy = msg("If your company signs certificates, name their file in REQUESTS_CA_BUNDLE.")
        return FetchError(msg("The server's certificate is not trusted."), remedy)
    if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError | TimeoutError):
        remedy = msg("Try again later, or raise timeout_s for this source.")
        return FetchError(msg("The reply stalled, and timed out after {seconds:g} s.", seconds=timeout_s), remedy, 0)
    if isinstance(error, requests.ConnectionError):
        return FetchError(msg("The server cannot be reached, or hung up."), wait_s=0)
    if isinstance(error, ValueError):
        return FetchError(msg("The address or one of the headers is not valid."), msg("Check them in rescreen.toml."))
    return FetchError(msg("The reply was cut off before its end."), wait_s=0)


def explain_status(response: requests.Response, body: bytes, job: Job) -> FetchError:
    status, content = response.status_code, _parse_object(body)
    said, error = f"{status} {responses.get(status, '')}".strip(), content.get("error")
    detail = content.get("message") or (error.get("message") if isinstance(error, dict) else error)
    if code := S3_ERROR.match(body):
        said = msg("{status} ({x}), as it also does for a file that does not exist", status=said, x=code[1].decode())
    elif detail:
        said += f": {' '.join(job.redact(str(detail)).split())[:200].rstrip('.')}"
    message = msg("The server answered {answer}.", answer=said)
    if status not in PASSING:
        remedies = {401: msg("Check the key or password."), 407: msg("Check the proxy's password.")}
        return FetchError(message, remedies.get(status, msg("Check the location: the file may have moved.")))
    wait_s = _read_wait(str(response.headers.get("Retry-After") or content.get("reset_time") or 0))
    asked = msg("It asks for a wait of {minutes:.0f} minutes.", minutes=wait_s / 60) if wait_s > 90 else ""
    return FetchError(join([message, asked]), msg("Try again later."), wait_s)


def check_start(start: bytes) -> None:
    """Refuse what comes with status 200 and is no data."""
    if not start:
        raise FetchError(msg("The server sent an empty file."), wait_s=0)
    if HTML.match(start):
        remedy = msg("It may be a login or error page: give the address of the file itself.")
        raise FetchError(msg("The server sent an HTML page instead of data."), remedy)
    if code := S3_ERROR.match(start):
        raise FetchError(msg("The server sent the error {code} instead of data.", code=code[1].decode()))


def check_file(path: Path, response: requests.Response) -> None:
    size = path.stat().st_size
    with path.open("rb") as file:
        check_start(start := file.read(4096))
        file.seek(max(size - 4096, 0))
        if BROKEN_OFF.search(file.read()):
            raise FetchError(BROKEN_OFF_MESSAGE, wait_s=0)
    is_json = start.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and size <= MAX_JSON_BYTES
    if "next" in response.links or (is_json and is_one_page(_parse_object(path.read_bytes()))):
        remedy = msg("Give the address of a full export, or state the source's service.")
        raise FetchError(msg("The reply is only the first page of several."), remedy)


def parse_date(text: str) -> datetime | None:
    for parse in (parsedate_to_datetime, datetime.fromisoformat):
        try:
            moment = parse(text)
        except (ValueError, OverflowError):
            continue
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return None


def _read_wait(text: str) -> float:
    if re.fullmatch(r"\d+(\.\d+)?", text):
        return float(text)
    moment = parse_date(text)
    return max((moment - datetime.now(UTC)).total_seconds(), 0) if moment else 0


def _parse_object(data: bytes) -> dict:
    try:
        content = json.loads(data)
    except (ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}
