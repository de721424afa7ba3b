"""Sending a message by HTTP or e-mail, so that a failure is a warning and shows no secret."""

import smtplib
import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from urllib.parse import urlsplit

import requests

from rescreen.config.schedule import Notify
from rescreen.config.secrets import split_login
from rescreen.config.section import expand_variables
from rescreen.errors import RescreenError
from rescreen.findings import Finding
from rescreen.sources.fetch.client import USER_AGENT
from rescreen.sources.fetch.logs import hide_secrets_in_logs

TIMEOUT_S = 20


def try_sending(key: str, send: Callable[[], object]) -> list[Finding]:
    """No message may fail a run. Libraries quote addresses in their errors, so none is passed on."""
    try:
        send()
    except Exception as error:
        message = f"Nothing was sent to {key}. {_explain_failure(error)}"
        return [Finding("not_sent", "warning", message, "Check the setting and the server.")]
    return []


def post_json(url: str, content: object, api_key: str | None = None) -> None:
    address, login = split_login(url)
    headers = {"User-Agent": USER_AGENT}
    if api_key:
        headers["Authorization"] = f"Bearer {expand_variables(api_key).strip()}"
    # A redirect would be followed without the content, and look like a success.
    with hide_secrets_in_logs([url]):
        reply = requests.post(
            address, json=content, auth=login, headers=headers, timeout=TIMEOUT_S, allow_redirects=False, stream=True
        )
    reply.close()
    if reply.status_code >= 300:
        raise RescreenError(f"The server answered {reply.status_code}.")


def send_mail(settings: Notify, subject: str, text: str) -> None:
    recipients = [expand_variables(address) for address in settings.email]
    sender = expand_variables(settings.sender or recipients[0])
    mail = EmailMessage()
    mail["Subject"], mail["From"], mail["To"] = subject, sender, ", ".join(recipients)
    mail["Date"], mail["Message-ID"] = formatdate(), make_msgid(domain=sender.rpartition("@")[2])
    mail.set_content(text, cte="quoted-printable")
    with _connect(settings.smtp or "") as server:
        if refused := server.send_message(mail):
            raise RescreenError(f"The server refused {len(refused)} of the addresses; the others got it.")


@contextmanager
def _connect(url: str) -> Iterator[smtplib.SMTP]:
    address, login = split_login(url)
    parts, tls = urlsplit(address), ssl.create_default_context()
    place = parts.hostname or "", parts.port or 0
    is_encrypted = parts.scheme == "smtps"
    with (
        smtplib.SMTP_SSL(*place, timeout=TIMEOUT_S, context=tls)
        if is_encrypted
        else smtplib.SMTP(*place, timeout=TIMEOUT_S)
    ) as server:
        server.ehlo()
        if not is_encrypted and server.has_extn("starttls"):
            server.starttls(context=tls)
        elif not is_encrypted and login:
            raise RescreenError("The server offers no TLS, so the password was held back.")
        if login:
            server.login(*login)
        yield server


def _explain_failure(error: Exception) -> str:
    if isinstance(error, RescreenError):
        return str(error)
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "The server refused the login."
    if isinstance(error, ssl.SSLCertVerificationError | requests.exceptions.SSLError):
        return "The server's certificate is not trusted: see SSL_CERT_FILE and REQUESTS_CA_BUNDLE."
    if isinstance(error, ValueError | AttributeError):
        return "The setting is not valid."
    return f"The server cannot be reached, or refused ({type(error).__name__})."
