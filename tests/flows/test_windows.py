"""What differs on Windows and macOS, as far as it can be brought about here."""

import os
import subprocess
import sys
import urllib.request

import httpx
import pytest
from requests.utils import get_environ_proxies

from rescreen.flows import proxies

PROXY = "http://127.0.0.1:3128"


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def test_systems_proxy_and_its_exceptions_stay_in_force(monkeypatch):
    monkeypatch.setattr(proxies, "getproxies", lambda: urllib.request.getproxies_environment() or {"https": PROXY})
    monkeypatch.setattr(proxies, "proxy_bypass", lambda host: host.endswith(".intra.example"))
    monkeypatch.setenv("GRID", "https://risk:made-up@gis.intra.example/grid.csv")
    before = dict(os.environ)
    with proxies.point_at("http://127.0.0.1:4200/api", 'a = "${GRID}"\nb = "https://data.example.org/a.csv"'):
        hosts = ["data.example.org", "gis.intra.example", "127.0.0.1:4200"]
        assert [get_environ_proxies(f"https://{host}/").get("https") for host in hosts] == [PROXY, None, None]
    assert dict(os.environ) == before


def test_without_a_proxy_no_exception_is_set():
    with proxies.point_at("http://127.0.0.1:4200/api"):
        assert urllib.request.getproxies_environment() == {}


def test_server_on_ipv6_is_exempt(monkeypatch):
    monkeypatch.setenv("http_proxy", PROXY)
    with proxies.point_at("http://[::1]:4200/api"), httpx.Client():  # which raised on the value
        assert get_environ_proxies("http://[::1]:4200/api") == {}


def test_redirected_output_spells_what_its_encoding_lacks():
    code = "import sys, rescreen.cli.main as m; m.build_app = lambda: lambda *_, **__: m.say(sys.argv[1]); m.main()"
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    out = subprocess.check_output([sys.executable, "-c", code, "Zürich → Łódź ≥ 10⁻⁷"], env=environment)
    assert out.decode("cp1252").strip() == "Zürich -> ?ódz >= 10^-7"
