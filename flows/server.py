"""A Prefect server for a workspace: the user's own if they name one, or else a private one on loopback.

Prefect's temporary server loses task records and prints tracebacks at exit, so we run a real one.
Prefect reads its settings when it is first imported, so this module imports it only once they are set.
"""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path

from filelock import FileLock, Timeout

from rescreen.errors import RescreenError, UsageError
from rescreen.flows.server_state import await_records, await_server, is_answering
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
    if url := os.environ.get("PREFECT_API_URL"):
        if not is_answering(url, is_private=False):
            raise RescreenError("The server in PREFECT_API_URL does not answer. Start it, or unset the variable.")
        yield url
        return
    home.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(home / "server.lock", timeout=-1 if ui else 0))
        except Timeout:
            yield stack.enter_context(_join_server(home / "server.url"))
        else:
            yield stack.enter_context(_run_server(home, preload, ui))


@contextmanager
def _join_server(note: Path) -> Iterator[str]:
    """Only `serve` leaves a note of its server's address. Without one, the server is another update's."""
    if not note.exists() or not await_server(url := note.read_text(), note.exists):
        raise BusyError
    with _point_at(url):
        yield url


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
        if not await_server(url, lambda: server.poll() is None):
            # A kill during its first start can spoil the database, which is no part of the audit trail.
            _stop_server(server)
            for file in home.glob("prefect.db*"):
                file.unlink()
            stack.callback(_stop_server, server := _start_server(home, address, bool(ui)))
            if not await_server(url, lambda: server.poll() is None):
                raise RescreenError(f"Prefect's server did not start. Is the disk full? See {home / 'server.log'}.")
        stack.callback(await_records, url)
        yield url


@contextmanager
def _point_at(url: str) -> Iterator[None]:
    others = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    no_proxy = f"{url.split('/')[2]},{others}".rstrip(",")
    os.environ.update(PREFECT_API_URL=url, NO_PROXY=no_proxy, no_proxy=no_proxy)
    try:
        yield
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
    """Port 0 stands for any free one."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            return host, probe.getsockname()[1]
    except (OSError, TypeError):
        raise UsageError(
            f"Cannot listen on {host}, port {port}: it is in use, or not this machine's. "
            "Choose another with --host or --port."
        ) from None
