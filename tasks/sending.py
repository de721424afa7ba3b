"""Sending a message by HTTP or e-mail, so that a failure is a warning and shows no secret."""

import smtplib
import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from functools import partial
from urllib.parse import urlsplit

import requests

from rescreen.config.schedule import Notify
from rescreen.config.secrets import split_login
from rescreen.config.section import expand_variables
from rescreen.errors import RescreenError
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.sources.fetch.client import USER_AGENT
from rescreen.sources.fetch.logs import hide_secrets_in_logs

TIMEOUT_S = 20


def try_sending(key: str, send: Callable[[], object]) -> list[Finding]:
    """Send, and make a warning of any failure. Libraries quote addresses in their errors, so none is passed on."""
    try:
        send()
    except Exception as error:
        message = msg("Nothing was sent to {key}. {cause}", key=key, cause=_explain_failure(error))
        return [Finding("not_sent", "warning", message, msg("Check the setting and the server."))]
    return []


def post_json(url: str, *contents: object, api_key: str | None = None) -> None:
    """Post each content. A redirect is refused: it would be followed without the content, and look like a success."""
    address, login = split_login(url)
    with hide_secrets_in_logs([url]), requests.Session() as session:
        session.auth, session.stream, session.headers["User-Agent"] = login, True, USER_AGENT
        if api_key:
            session.headers["Authorization"] = f"Bearer {expand_variables(api_key).strip()}"
        for content in contents:
            with session.post(address, json=content, timeout=TIMEOUT_S, allow_redirects=False) as reply:
                if reply.status_code >= 300:
                    raise RescreenError("The server answered {status}.", status=reply.status_code)


def send_mail(settings: Notify, subject: str, text: str) -> None:
    recipients = [expand_variables(address) for address in settings.email]
    sender = expand_variables(settings.sender or recipients[0])
    mail = EmailMessage()
    mail["Subject"], mail["From"], mail["To"] = subject, sender, ", ".join(recipients)
    mail["Date"], mail["Message-ID"] = formatdate(), make_msgid(domain=sender.rpartition("@")[2])
    mail.set_content(text, cte="quoted-printable")
    with _connect(settings.smtp or "") as server:
        if refused := server.send_message(mail):
            raise RescreenError("The server refused {count} of the addresses; the others got it.", count=len(refused))


@contextmanager
def _connect(url: str) -> Iterator[smtplib.SMTP]:
    address, login = split_login(url)
    parts, tls = urlsplit(address), ssl.create_default_context()
    is_encrypted = parts.scheme == "smtps"
    connect = partial(smtplib.SMTP_SSL, context=tls) if is_encrypted else smtplib.SMTP
    with connect(parts.hostname or "", parts.port or 0, timeout=TIMEOUT_S) as server:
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
        return error.message
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return msg("The server refused the login.")
    if isinstance(error, ssl.SSLCertVerificationError | requests.exceptions.SSLError):
        return msg("The server's certificate is not trusted: see SSL_CERT_FILE and REQUESTS_CA_BUNDLE.")
    if isinstance(error, ValueError | AttributeError):
        return msg("The setting is not valid.")
    return msg("The server cannot be reached, or refused ({error}).", error=type(error).__name__)
