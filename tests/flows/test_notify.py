import logging

import pytest

from rescreen.tasks.notify import notify
from tests.support.listeners import PASSWORD, run_mailbox
from tests.support.servers import make_certificate
from tests.support.services import find_free_port
from tests.support.workspaces import add_config, replace_text, scale_column

pytestmark = pytest.mark.filterwarnings("ignore:.*(AUTH|login_data).*")
LOGIN = "risk:${SMTP_PASSWORD}@"
ENDS = {
    "published": (0, "Release 2 is", lambda folder: scale_column(folder / "residents.csv", "persons", 1.05)),
    "held": (3, "rescreen approve 2", lambda folder: scale_column(folder / "residents.csv", "persons", 1.3)),
    "blocked": (4, "'persoons'", lambda folder: replace_text(folder / "residents.csv", "persons", "persoons")),
    "failed on a file": (2, "trains.csv", lambda folder: (folder / "trains.csv").unlink()),
    "failed on a key": (2, "'aproval'", lambda folder: add_config(folder, "[aproval]")),
    "failed on syntax": (2, "not valid TOML", lambda folder: add_config(folder, "[approval")),
}


def ask_for_mail(folder, smtp, webhook=""):
    add_config(folder, f'[notify]\nemail = ["risk@example.org", "gis@example.org"]\nsmtp = "{smtp}"\n{webhook}')


@pytest.mark.parametrize("end", ENDS)
def test_each_end_is_told_once_by_webhook_and_mail(cli, railway, listener, end):
    status, words, bring_about = ENDS[end]
    with run_mailbox() as box:
        ask_for_mail(railway, f"smtp://127.0.0.1:{box.port}", f'webhook = "{listener.url}/hook"')
        bring_about(railway)
        assert cli("-C", railway, "update").status == status
    [post], [mail] = listener.posts, box.mails
    assert post.json["status"] == end.split()[0]
    assert post.json["status"] in mail["Subject"]
    assert words in post.json["details"]
    assert words in mail.get_content()
    assert mail["To"] == "risk@example.org, gis@example.org"


def test_unchanged_run_is_not_told(cli, railway, listener):
    add_config(railway, f'[notify]\nwebhook = "{listener.url}"')
    assert cli("-C", railway, "update", "--json").json["status"] == "unchanged"
    assert listener.posts == []


def test_fault_of_the_program_is_told(cli, railway, listener, monkeypatch):
    monkeypatch.setattr("rescreen.tasks.sources.fetch_sources", lambda *_: 1 / 0)
    add_config(railway, f'[notify]\nwebhook = "{listener.url}"')
    with pytest.raises(ZeroDivisionError):
        cli("-C", railway, "update")
    assert [post.json["details"] for post in listener.posts] == ["ZeroDivisionError: division by zero"]


def test_failed_messages_fail_no_run_and_show_no_secret(cli, railway, listener, monkeypatch):
    monkeypatch.setenv("SMTP_PASSWORD", PASSWORD)
    listener.status = 500
    ask_for_mail(railway, f"smtp://{LOGIN}127.0.0.1:{find_free_port()}", f'webhook = "{listener.url}/made-up-token"')
    scale_column(railway / "residents.csv", "persons", 1.05)
    run = cli("-C", railway, "update", "--json")
    assert (run.status, run.json["status"]) == (0, "published")
    assert [one["check"] for one in run.json["findings"]].count("not_sent") == 2
    assert "answered 500" in run.out
    assert "made-up" not in run.out + run.err


@pytest.mark.parametrize("scheme", ["smtp", "smtps"])
def test_mail_with_tls_and_a_login(tmp_path, monkeypatch, scheme):
    def send():
        return " ".join(warning.message for warning in notify(tmp_path, "failed", f"Zürich, {PASSWORD}"))

    monkeypatch.setenv("SMTP_PASSWORD", PASSWORD)
    with run_mailbox(certificate := make_certificate(tmp_path / "ours.pem"), scheme == "smtps") as box:
        ask_for_mail(tmp_path, f"{scheme}://{LOGIN}127.0.0.1:{box.port}")
        assert "certificate is not trusted" in send()
        assert box.logins == []
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert send() == ""
        monkeypatch.setenv("SMTP_PASSWORD", "another")
        assert "refused the login" in send()
    assert [mail.get_content().strip() for mail in box.mails] == ["Zürich, ${SMTP_PASSWORD}"]


def test_password_is_never_sent_in_the_clear(tmp_path, monkeypatch):
    monkeypatch.setenv("SMTP_PASSWORD", PASSWORD)
    with run_mailbox() as box:
        ask_for_mail(tmp_path, f"smtp://{LOGIN}127.0.0.1:{box.port}")
        assert "offers no TLS" in notify(tmp_path, "failed", "")[0].message
    assert (box.logins, box.mails) == ([], [])


def test_a_webhooks_key_reaches_no_log(tmp_path, listener, caplog):
    caplog.set_level(logging.DEBUG)
    add_config(tmp_path, f'[notify]\nwebhook = "{listener.url}/made-up-token"')
    assert notify(tmp_path, "failed", "") == []
    assert ("POST" in caplog.text, "made-up" in caplog.text) == (True, False)


def test_text_is_no_markup_in_a_chat(tmp_path, listener):
    add_config(tmp_path, f'[notify]\nwebhook = "{listener.url}"')
    notify(tmp_path, "blocked", "<!channel>")
    assert listener.posts[0].json["text"].endswith("&lt;!channel&gt;")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('webhook = "made-up-token"', "write webhook like"),
        ('email = "risk@example.org"', "give both email and smtp"),
        ('email = "risk"\nsmtp = "smtp://127.0.0.1:1"', "write each address like"),
    ],
)
def test_wrong_setting_is_named_but_not_quoted(cli, tmp_path, setting, message):
    add_config(tmp_path, f"[notify]\n{setting}")
    run = cli("-C", tmp_path, "status")
    assert (run.status, message in run.err, "made-up" in run.err) == (2, True, False)
