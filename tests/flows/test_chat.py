"""Imitations of three chat services, each as strict as its documentation."""

import json

import pytest

from rescreen.tasks.chat import recognise_service, shape_message
from rescreen.tasks.notify import notify
from tests.support.workspaces import add_config

MARKUP = "<!channel> <users/all> ``` [a](b) *Zürich*"


def show_slack(body):
    assert set(body) <= {"text", "mrkdwn", "blocks"} and len(body["text"]) <= 40_000
    assert body["mrkdwn"] is False and "<" not in body["text"]
    return body["text"]


def show_google_chat(body):
    """It refuses a key that its Message does not have."""
    assert set(body) <= {"text", "cardsV2", "thread"} and len(body["text"]) <= 4096
    before, block, after = body["text"].split("```")
    assert not before + after and "<" not in block
    return block


def show_teams(body):
    """It answers 202 to anything, and shows only an attached Adaptive Card."""
    assert body["type"] == "message" and len(json.dumps(body)) <= 28_000
    [attachment] = body["attachments"]
    assert (attachment["contentType"], attachment["contentUrl"]) == ("application/vnd.microsoft.card.adaptive", None)
    card = attachment["content"]
    assert (card["type"], card["version"]) == ("AdaptiveCard", "1.2")
    runs = [run for block in card["body"] for run in block["inlines"] if block["type"] == "RichTextBlock"]
    return "\n".join(run["text"] for run in runs if run["type"] == "TextRun")


@pytest.mark.parametrize("tail", ["", "\x01" * 20_000, "ü😀" * 20_000], ids=["short", "escaped", "wide"])
@pytest.mark.parametrize("service", ["slack", "google_chat", "teams"])
def test_alarm_is_shown(tmp_path, listener, service, tail):
    listener.status = 202 if service == "teams" else 200
    add_config(tmp_path, f'name = "Valley"\n[notify]\nwebhook = "{listener.url}"\nwebhook_format = "{service}"')
    assert notify(tmp_path, "held", MARKUP + tail, 2) == []
    [post] = listener.posts
    shown = globals()[f"show_{service}"](post.json)
    assert post.headers["Content-Type"] == "application/json"
    assert ("Valley: release 2 is held for approval" in shown, "[a](b) *Zürich*" in shown) == (True, True)


@pytest.mark.parametrize(
    ("host", "service"),
    [
        ("hooks.slack.com", "slack"),
        ("chat.googleapis.com", "google_chat"),
        ("example.webhook.office.com", "teams"),
        ("default0.environment.api.powerplatform.com:443", "teams"),
        ("prod-1.westeurope.logic.azure.com:443", "logic_app"),
        ("hooks.slack.com.example.org", "json"),
    ],
)
def test_service_is_known_by_its_host(monkeypatch, host, service):
    monkeypatch.setenv("WEBHOOK_URL", f"https://{host}/made-up")
    assert recognise_service("${WEBHOOK_URL}") == service


def test_azure_gets_the_card_and_the_keys_of_a_plain_webhook():
    body = shape_message("logic_app", "Subject", "Details", status="held")
    assert (show_teams(body), body["status"], body["details"]) == ("Subject\nDetails", "held", "Details")
