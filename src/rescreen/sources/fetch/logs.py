"""Keeping secrets out of urllib3's log, which tells the path and query of every request to whoever listens."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rescreen.config.secrets import redact

PATH = re.compile(r"(?<=GET )\S+|(?<=POST )\S+|(?<=url=)[^\s)]+")
LOGGERS = [logging.getLogger("urllib3.connection"), logging.getLogger("urllib3.connectionpool")]


@contextmanager
def hide_secrets_in_logs(settings: Sequence[str]) -> Iterator[None]:
    def hide(record: logging.LogRecord) -> bool:
        record.msg, record.args = redact(PATH.sub("…", record.getMessage()), settings), ()
        return True

    for logger in LOGGERS:
        logger.addFilter(hide)
    try:
        yield
    finally:
        for logger in LOGGERS:
            logger.removeFilter(hide)
