"""Errors that a user can mend. Each ends a command with one message and its exit status."""

from collections.abc import Iterable
from difflib import get_close_matches

from rescreen.findings import Finding
from rescreen.messages import Message, join, msg


class RescreenError(Exception):
    """The work failed: a full disk, a lost database, a damaged release. It takes a message, or its key and values."""

    exit_status = 1

    def __init__(self, key: str, /, **values: object) -> None:
        self.message = msg(key, **values)
        super().__init__(self.message)


class UsageError(RescreenError):
    """The call or the configuration is wrong."""

    exit_status = 2


class BusyError(RescreenError):
    def __init__(self) -> None:
        super().__init__(msg("Another update is running in this workspace. Try again when it has finished."))


class DataError(RescreenError):
    """The data cannot be used. The message lists the blocking findings; warnings travel along."""

    exit_status = 4

    def __init__(self, *findings: Finding) -> None:
        super().__init__(join((finding.text for finding in findings if finding.severity == "blocking"), "\n"))
        self.args = self.findings = findings

    def __str__(self) -> str:
        return self.message[:]


def raise_if_blocking(findings: Iterable[Finding]) -> None:
    findings = list(findings)
    if any(finding.severity == "blocking" for finding in findings):
        raise DataError(*findings)


def suggest(word: str, choices: Iterable[str], list_all: bool = False) -> Message:
    """Return ' Did you mean …?' for the nearest choices. If none is near, list all, or say nothing."""
    by_lower = {choice.lower(): choice for choice in choices}
    if near := get_close_matches(word.lower(), by_lower, n=3, cutoff=0.6):
        names = msg(repr(by_lower[near[0]]))
        for name in near[1:]:
            names = msg("{one} or {other!r}", one=names, other=by_lower[name])
        return msg(" Did you mean {names}?", names=names)
    return msg(" Choose from {names}.", names=", ".join(by_lower.values())) if list_all else msg("")
