"""Errors that a user can mend. Each ends a command with one message and its exit status."""

from collections.abc import Iterable
from difflib import get_close_matches

from rescreen.findings import Finding


class RescreenError(Exception):
    """The work failed: a full disk, a lost database, a damaged release."""

    exit_status = 1


class UsageError(RescreenError):
    """The call or the configuration is wrong."""

    exit_status = 2


class DataError(RescreenError):
    """The data cannot be used. The message lists the blocking findings; warnings travel along."""

    exit_status = 4

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(str(finding) for finding in self.findings if finding.severity == "blocking")


def raise_if_blocking(findings: Iterable[Finding]) -> None:
    findings = list(findings)
    if any(finding.severity == "blocking" for finding in findings):
        raise DataError(*findings)


def suggest(word: str, choices: Iterable[str], plural: str = "") -> str:
    """Return ' Did you mean …?' for the nearest choices. If none is near, list all as `plural`, or say nothing."""
    by_lower = {choice.lower(): choice for choice in choices}
    if near := get_close_matches(word.lower(), by_lower, n=3, cutoff=0.6):
        return f" Did you mean {' or '.join(repr(by_lower[name]) for name in near)}?"
    return f" The {plural} are {', '.join(by_lower.values())}." if plural else ""
