"""A Prefect server for a workspace: the user's own if they name one, or else a private one on loopback.

Prefect's temporary server loses task records and prints tracebacks at exit, so we run a real one.
Prefect reads its settings when it is first imported, so this module imports it only once they are set.
"""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path

import requests
from filelock import FileLock, Timeout

from rescreen.errors import RescreenError, UsageError
from rescreen.flows.prefect_private import flush_events
from rescreen.store.database import BusyError

SERVER_SETTINGS = {
    # Relative to the server's folder, as a path with % or ? in it does not survive in a URL.
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///prefect.db",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_API_URL": "/api",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": "",  # or any page in the user's browser could call it
}
LOOPBACK = "127.0.0.1"
STARTUP_S = 180

Address = tuple[str, int]  # host and port


def set_defaults(home: Path) -> None:
    """Keep Prefect quiet, off the internet and inside the workspace, unless the user says otherwise."""
    defaults = {
        "DO_NOT_TRACK": "1",
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "PREFECT_HOME": str(home),
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_LOGGING_LEVEL": "CRITICAL",
        "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
        "PREFECT_LOGGING_ROOT_LEVEL": "CRITICAL",
    }
    os.environ.update(defaults | dict(os.environ))


@contextmanager
def provide_api(home: Path, preload: Sequence[str] = (), ui: Address | None = None) -> Iterator[str]:
    """Point Prefect at a server for the length of the block. The modules in `preload` load while it starts.

    With `ui`, our own server also schedules runs, shows its UI there, and takes in other updates.
    """
    set_defaults(home)
    if url := os.environ.get("PREFECT_API_URL", ""):
        if not _is_answering(url, is_private=False):
            raise RescreenError("The server in PREFECT_API_URL does not answer. Start it, or unset the variable.")
        yield url
        return
    home.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(home / "server.lock", timeout=-1 if ui else 0))
        except Timeout:  # only `serve` leaves a note of its address; without one, the server is another update's
            if not (note := home / "server.url").exists() or not _await_server(url := note.read_text(), note.exists):
                raise BusyError from None
            yield stack.enter_context(_point_at(url))
        else:
            yield stack.enter_context(_run_server(home, preload, ui))


@contextmanager
def _run_server(home: Path, preload: Sequence[str], ui: Address | None) -> Iterator[str]:
    (note := home / "server.url").unlink(missing_ok=True)
    host, port = address = _check_address(*ui or (LOOPBACK, 0))
    name = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
    url = f"http://{f'[{name}]' if ':' in name else name}:{port}/api"
    with ExitStack() as stack:
        stack.callback(_stop_server, server := _start_server(home, address, bool(ui)))
        stack.enter_context(_point_at(url))
        if ui:
            stack.callback(note.unlink, missing_ok=True)
            note.write_text(url)
        for module in preload:
            import_module(module)
        if not _await_server(url, lambda: server.poll() is None):
            # A kill during its first start can spoil the database, which is no part of the audit trail.
            _stop_server(server)
            for file in home.glob("prefect.db*"):
                file.unlink()
            stack.callback(_stop_server, server := _start_server(home, address, bool(ui)))
            if not _await_server(url, lambda: server.poll() is None):
                raise RescreenError(
                    "Prefect's server did not start. Is the disk full? See {log}.", log=home / "server.log"
                )
        stack.callback(_await_records, url)
        yield url


@contextmanager
def _point_at(url: str) -> Iterator[str]:
    others = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    no_proxy = f"{url.split('/')[2]},{others}".rstrip(",")
    os.environ.update(PREFECT_API_URL=url, NO_PROXY=no_proxy, no_proxy=no_proxy)
    try:
        yield url
    finally:
        del os.environ["PREFECT_API_URL"]


def _start_server(home: Path, address: Address, has_ui: bool) -> subprocess.Popen[bytes]:
    script = Path(__file__).with_name("server_process.py")
    command = [sys.executable, "-P", str(script), *map(str, address), "ui" if has_ui else "private"]
    with (home / "server.log").open("wb") as log:
        return subprocess.Popen(
            command,
            cwd=home,
            env=SERVER_SETTINGS | dict(os.environ),
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            start_new_session=True,  # Ctrl-C must not end it before the run's last records are in
        )


def _stop_server(server: subprocess.Popen[bytes]) -> None:
    if server.stdin:
        server.stdin.close()  # which tells it to end
    with suppress(subprocess.TimeoutExpired):
        server.wait(20)
    server.kill()
    server.wait()


def _check_address(host: str, port: int) -> Address:
    """Make sure that the address is free. Port 0 stands for any port that is."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            return host, probe.getsockname()[1]
    except (OSError, TypeError):
        raise UsageError(
            "Cannot listen on {host}, port {port}: it is in use, or not this machine's. "
            "Choose another with --host or --port.",
            host=host,
            port=port,
        ) from None


def _await_server(url: str, is_alive: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + STARTUP_S
    while is_alive() and time.monotonic() < deadline:
        if _is_answering(url):
            return True
        time.sleep(0.1)
    return False


def _await_records(url: str) -> None:
    """Wait until the server has written the task states, which travel as events."""
    flush_events()
    newest, deadline = None, time.monotonic() + 10
    with suppress(requests.RequestException):
        while time.monotonic() < deadline:
            earlier, reply = newest, _ask(f"{url}/task_runs/filter", {"sort": "EXPECTED_START_TIME_DESC", "limit": 1})
            if not reply.ok or ((newest := reply.json()) == earlier and all(task["end_time"] for task in newest)):
                return
            time.sleep(0.25)


def _is_answering(url: str, is_private: bool = True) -> bool:
    with suppress(requests.RequestException):
        return _ask(f"{url.rstrip('/')}/health", is_private=is_private).status_code < 500
    return False


def _ask(url: str, query: object = None, is_private: bool = True) -> requests.Response:
    with requests.Session() as session:
        session.trust_env = not is_private  # no proxy stands between us and our own server
        return session.request("POST" if query else "GET", url, json=query, timeout=20)
