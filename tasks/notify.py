"""Telling how a run ended, by webhook and e-mail: also without Prefect, or with a broken configuration."""

import re
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from rescreen.config.schedule import Notify
from rescreen.config.secrets import redact
from rescreen.config.section import read_toml
from rescreen.config.workspace import open_workspace
from rescreen.errors import BusyError, RescreenError, UsageError
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.store import open_store
from rescreen.store.status import read_last_run
from rescreen.store.store import describe_error
from rescreen.tasks.chat import recognise_service, shape_message
from rescreen.tasks.sending import post_json, send_mail, try_sending

MOST_CHARACTERS = 10_000
CRASHED = msg("The run was stopped before its end. No release was harmed, and the next run starts afresh.")


def notify(folder: Path, status: str, details: str, release: int | None = None) -> list[Finding]:
    """Send the news, and return a warning for each way that failed."""
    config = _read_what_is_legible(folder / "rescreen.toml")
    table = config.get("notify")
    headline = {
        "published": msg("release {number} is published", number=release),
        "held": msg("release {number} is held for approval", number=release),
        "blocked": msg("the update is blocked by bad data"),
        "failed": msg("the update failed"),
    }.get(status)
    if not headline or not isinstance(table, dict):
        return []
    name = " ".join(str(config.get("name", folder.resolve().name)).split())
    subject = f"{name}: {headline}"
    details = redact(details, _list_texts(config))[:MOST_CHARACTERS].encode(errors="replace").decode()

    def post() -> None:
        service = table.get("webhook_format") or recognise_service(table["webhook"])
        post_json(table["webhook"], shape_message(service, subject, details, status=status, name=name, release=release))

    warnings = try_sending("notify.webhook", post) if table.get("webhook") else []
    if table.get("email"):
        mail = {key: table.get(key) for key in ("email", "smtp", "sender")}
        warnings += try_sending("notify.smtp", lambda: send_mail(Notify.model_validate(mail), subject, details))
    return warnings


@contextmanager
def notify_of_failure(folder: Path) -> Iterator[None]:
    try:
        yield
    except BusyError:  # the other update will tell
        raise
    except Exception as error:
        show_warnings(notify(folder, *describe_error(error)))
        raise


def notify_of_crash(folder: Path, started: datetime) -> None:
    """Tell of a run that was killed: as failed, unless its release was in place by then."""
    run = None
    with suppress(RescreenError, OSError):
        run = read_last_run(open_store(open_workspace(folder)))
    if run and run.status in ("published", "held") and run.time >= started.replace(microsecond=0):
        show_warnings(notify(folder, run.status, msg("The release is whole, but its run was stopped."), run.release))
    else:
        show_warnings(notify(folder, "failed", CRASHED))


def show_warnings(warnings: list[Finding]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def _read_what_is_legible(file: Path) -> dict[str, object]:
    """Read the file, or else each table on its own, so that a slip does not silence the message about it."""
    with suppress(UsageError, OSError):
        return read_toml(file)
    config: dict[str, object] = {}
    with suppress(OSError):
        for part in re.split(r"(?m)^(?=[ \t]*\[)", file.read_text("utf-8-sig", errors="replace")):
            with suppress(tomllib.TOMLDecodeError, RecursionError):
                config |= tomllib.loads(part)
    return config


def _list_texts(value: object) -> list[str]:
    if isinstance(value, dict | list):
        return [text for part in (value.values() if isinstance(value, dict) else value) for text in _list_texts(part)]
    return [value] if isinstance(value, str) else []
