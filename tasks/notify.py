"""Telling how a run ended, by webhook and e-mail: also without Prefect, or with a broken configuration."""

import html
import re
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rescreen.config.schedule import Notify
from rescreen.config.secrets import redact
from rescreen.config.section import read_toml
from rescreen.errors import UsageError
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.store.database import BusyError
from rescreen.store.store import describe_error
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
    news = {"status": status, "name": name, "release": release, "details": details}
    news["text"] = html.escape(f"{subject}\n\n{details}", quote=False)  # chat services read <…> as markup
    warnings = []
    if table.get("webhook"):
        warnings += try_sending("notify.webhook", lambda: post_json(table["webhook"], news))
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
