"""A message in the shape that a webhook's service documents. In none is the text read as markup."""

import html
import re
from urllib.parse import urlsplit

from rescreen.config.secrets import split_login

CHAT_BYTES = 3800  # within Google Chat's 4,096 characters and, even if all are escaped, Teams' 28 KB
HOSTS = {
    "slack": r"hooks\.slack(-gov)?\.com",
    "google_chat": r"chat\.googleapis\.com",
    "teams": r".+\.(webhook\.office\.com|api\.powerplatform\.com)",
    "logic_app": r".+\.logic\.azure\.com",  # a Teams workflow, or a user's own app that reads our keys
}


def recognise_service(webhook: str) -> str:
    host = urlsplit(split_login(webhook)[0]).hostname or ""
    return next((service for service, pattern in HOSTS.items() if re.fullmatch(pattern, host)), "json")


def shape_message(service: str, subject: str, details: str, **facts: object) -> dict[str, object]:
    text = f"{subject}\n\n{details}"
    if len(data := text.encode()) > CHAT_BYTES:
        text = data[:CHAT_BYTES].decode(errors="ignore") + "…"
    plain = facts | {"details": details, "text": html.escape(f"{subject}\n\n{details}", quote=False)}
    shapes: dict[str, dict[str, object]] = {
        "slack": {"text": html.escape(text, quote=False), "mrkdwn": False},
        # It has no escapes, so the signs of mentions and links and of the block's end are replaced.
        "google_chat": {"text": f"```\n{text.translate(str.maketrans('<>`', '‹›ʼ'))}\n```"},
        "teams": _make_card(text),
        "logic_app": plain | _make_card(text),
    }
    return shapes.get(service, plain)


def _make_card(text: str) -> dict[str, object]:
    """Make an Adaptive Card. Its `TextRun`, unlike a `TextBlock`, reads no Markdown."""
    runs = zip(text.split("\n\n", 1), ["Bolder", "Default"], strict=False)
    card = {
        "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
        "type": "AdaptiveCard",
        "version": "1.2",
        "body": [
            {"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": part, "weight": weight}]}
            for part, weight in runs
        ],
    }
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "contentUrl": None, "content": card}
    return {"type": "message", "attachments": [attachment]}
