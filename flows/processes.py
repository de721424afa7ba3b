"""Child processes that our own Ctrl-C does not reach, and that are asked to end before they are killed."""

import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any

if sys.platform == "win32":  # where SIGTERM kills at once, and a session means nothing
    APART: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    STOP_SENT, STOP_HEARD = signal.CTRL_BREAK_EVENT, signal.SIGBREAK
else:
    APART: dict[str, Any] = {"start_new_session": True}
    STOP_SENT = STOP_HEARD = signal.SIGTERM


def start_python(*arguments: object, **options: Any) -> subprocess.Popen[bytes]:
    return subprocess.Popen([sys.executable, "-P", *map(str, arguments)], **APART, **options)


def await_end(process: subprocess.Popen[bytes], seconds: float) -> None:
    """Wait so long at most. Unlike `Popen.wait`, this gives way to Ctrl-C on Windows too."""
    deadline = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.05)


def stop(process: subprocess.Popen[bytes], seconds: float) -> None:
    """Ask a process to end, by closing its input or else by a signal, and kill it if it takes longer than this."""
    with suppress(OSError, SystemError, KeyboardInterrupt):  # Windows sends no signal without a console
        process.stdin.close() if process.stdin else process.send_signal(STOP_SENT)
        await_end(process, seconds)
    process.kill()
    process.wait()
