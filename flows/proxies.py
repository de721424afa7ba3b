"""Reaching our own server past a proxy, while everything else still goes through it."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit
from urllib.request import getproxies, getproxies_environment, proxy_bypass


@contextmanager
def point_at(url: str, settings: str = "") -> Iterator[str]:
    """Give Prefect its server's address for the length of the block. `settings` is any text that names other hosts."""
    changes = {"PREFECT_API_URL": url} | _exempt_from_proxy(url, settings)
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield url
    finally:
        for name in changes:
            os.environ.pop(name, None)
        os.environ.update(before)


def _exempt_from_proxy(url: str, settings: str) -> dict[str, str]:
    """Return the variables that do so. Prefect's client heeds no exception but those in NO_PROXY."""
    proxies = getproxies()
    exempt = [str(urlsplit(url).hostname), proxies.pop("no", "")]  # with a port, httpx would take no IPv6 host
    if not proxies:
        return {}
    if getproxies_environment():
        proxies = {}
    else:  # on Windows and macOS, NO_PROXY makes Python forget the system's settings, so they are spelled out
        exempt += filter(proxy_bypass, re.findall(r"://(?:[^/\s]*@)?([\w.-]+)", os.path.expandvars(settings)))
    variables = {f"{scheme}_proxy": proxy for scheme, proxy in proxies.items()}
    return variables | dict.fromkeys(["no_proxy", "NO_PROXY"], ",".join(filter(None, exempt)))
