"""A Prefect server for a workspace: the user's own if they name one, or else a private one on loopback.

Prefect's temporary server loses task records and prints tracebacks at exit, so we run a real one.
Prefect reads its settings when it is first imported, so this module imports it only once they are set.
"""

import os
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import requests
from filelock import FileLock, Timeout

from rescreen.errors import BusyError, RescreenError, UsageError
from rescreen.flows.prefect_private import flush_events
from rescreen.flows.processes import start_python, stop
from rescreen.flows.proxies import point_at

SERVER_SETTINGS = {
    # Relative to the server's folder, as a path with % or ? in it does not survive in a URL.
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///prefect.db",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",  # which would load Dask all the same
    "PREFECT_SERVER_UI_API_URL": "/api",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": "",  # or any page in the user's browser could call it
}
# Nobody watches a server without a UI, so it may write a run's events together, at the latest as it ends.
PRIVATE_SETTINGS = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "1000",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "1000",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
}
LOOPBACK = "127.0.0.1"
STARTUP_S = 180
STOP_S = 20

Address = tuple[str, int]  # host and port
Meanwhile = Callable[[Callable[[], bool]], object]  # work for the time of a server's start; it can ask if that is over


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
def provide_api(
    home: Path, meanwhile: Meanwhile = bool, ui: Address | None = None, settings: str = ""
) -> Iterator[str]:
    """Point Prefect at a server for the length of the block. `settings` names the hosts that the work will call.

    With `ui`, our own server also schedules runs, shows its UI there, and takes in other updates.
    """
    set_defaults(home)
    with ExitStack() as stack:
        if url := os.environ.get("PREFECT_API_URL", ""):
            meanwhile(lambda: True)
            if not _is_answering(url, is_private=False):
                raise RescreenError("The server in PREFECT_API_URL does not answer. Start it, or unset the variable.")
        elif _take_lock(stack, home, STARTUP_S if ui else 0):
            url = _run_server(stack, home, meanwhile, ui, settings)
        elif (note := home / "server.url").exists() and _await_server(url := note.read_text(), note.exists):
            stack.enter_context(point_at(url, settings))  # only `serve` leaves a note
            meanwhile(lambda: True)
        else:
            raise BusyError
        yield url


def _take_lock(stack: ExitStack, home: Path, seconds: float) -> bool:
    home.mkdir(parents=True, exist_ok=True)
    with suppress(Timeout):
        return stack.enter_context(FileLock(home / "server.lock", timeout=seconds)).is_locked
    return False


def _run_server(stack: ExitStack, home: Path, meanwhile: Meanwhile, ui: Address | None, settings: str) -> str:
    (note := home / "server.url").unlink(missing_ok=True)
    host, port = address = _check_address(*ui or (LOOPBACK, 0))
    name = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
    url = f"http://{f'[{name}]' if ':' in name else name}:{port}/api"
    stack.callback(stop, server := _start_server(home, address, bool(ui)), STOP_S)
    stack.enter_context(point_at(url, settings))
    if ui:
        stack.callback(note.unlink, missing_ok=True)
        note.write_text(url)
    meanwhile(lambda: _is_answering(url))
    if not _await_server(url, lambda: server.poll() is None):
        # A kill during its first start can spoil the database, which is no part of the audit trail.
        stop(server, STOP_S)
        for file in home.glob("prefect.db*"):
            file.unlink()
        stack.callback(stop, server := _start_server(home, address, bool(ui)), STOP_S)
        if not _await_server(url, lambda: server.poll() is None):
            raise RescreenError("Prefect's server did not start. Is the disk full? See {log}.", log=home / "server.log")
    stack.callback(flush_events)
    return url


def _start_server(home: Path, address: Address, has_ui: bool) -> subprocess.Popen[bytes]:
    arguments = Path(__file__).with_name("server_process.py"), *address, "ui" if has_ui else "private"
    with (home / "server.log").open("wb") as log:
        environment = SERVER_SETTINGS | ({} if has_ui else PRIVATE_SETTINGS) | dict(os.environ)
        return start_python(*arguments, cwd=home, env=environment, stdin=subprocess.PIPE, stdout=log, stderr=log)


def read_settings(root: Path) -> str:
    return (root / "rescreen.toml").read_text("utf-8", errors="replace")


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
        time.sleep(0.03)
    return False


def _is_answering(url: str, is_private: bool = True) -> bool:
    with suppress(requests.RequestException), requests.Session() as session:
        session.trust_env = not is_private  # no proxy stands between us and our own server
        connect_s = 0.25 if is_private else 20  # Windows takes two seconds to tell that a port is closed
        return session.get(f"{url.rstrip('/')}/health", timeout=(connect_s, 20)).status_code < 500
    return False
