"""The gates, which hold a release until a person has looked at it.

A release is compared with the one in force. Small falls add up, so it is also compared with the reference: the last
release that a person approved, or else the first.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from rescreen.config.approval import Approval
from rescreen.messages import Message, msg
from rescreen.release.comparing.causes import Screening
from rescreen.release.gates import deliveries, falls, rises
from rescreen.release.gates.pairs import pair_modes
from rescreen.release.records.comparison import Comparison
from rescreen.release.records.manifest import Manifest
from rescreen.release.stored import StoredRelease, open_recorded
from rescreen.store.releases import Releases


@dataclass(frozen=True)
class History:
    """What a new release is measured against."""

    latest: Screening | None = None  # the release in force
    reference: Screening | None = None  # unless it is the latest
    has_withdrawn: bool = False


def recall_history(latest: StoredRelease | None, releases: Releases | None) -> History:
    if not releases:
        return History(latest.screening if latest else None)
    if not latest:
        return History(has_withdrawn=any(one.state == "withdrawn" for one in releases.list_all()))
    record = releases.find_reference()
    if not record or record.number == latest.manifest.number:
        return History(latest.screening)
    return History(latest.screening, replace(latest, release=open_recorded(releases, record)).screening)


def list_holds(
    gates: Approval, new: Screening, history: History, comparison: Comparison | None = None
) -> list[Message]:
    """Give one sentence for each reason to hold the release, the gravest first. The comparison narrows the causes."""
    latest, reference, number = history.latest, history.reference, new.manifest.number
    reasons = list(_check_doubts(new.manifest, latest.manifest if latest else None)) if gates.doubtful_data else []
    if latest:
        pairs = pair_modes(latest, new, comparison)
        reasons += [reason for pair in pairs for reason in falls.check_falls(gates, pair)]
        reasons += deliveries.check_deliveries(gates, latest, new, pairs)
        reasons += rises.check_rises(gates, pairs)
    elif history.has_withdrawn and any(gate is not False for gate in dict(gates).values()):
        # Otherwise withdrawing every release would be a way round the gates.
        reasons.append(msg("No earlier release is in force, so the gates could not be tested"))
    if not reasons and reference:
        reasons += _check_drift(gates, reference, new)
    return [msg("{reason}; if that is right, run 'rescreen approve {n}'.", reason=one, n=number) for one in reasons]


def _check_drift(gates: Approval, reference: Screening, new: Screening) -> Iterator[Message]:
    pairs = pair_modes(reference, new)
    drifts = [reason for pair in pairs for reason in falls.check_falls(gates, pair)]
    drifts += deliveries.check_deliveries(gates, reference, new, pairs, falls_only=True)
    for reason in drifts:
        yield msg("{reason}, step by step since release {n}", reason=reason, n=reference.manifest.number)


def _check_doubts(new: Manifest, latest: Manifest | None) -> Iterator[Message]:
    """Hold for doubts on the data, unless the release in force has as many of their kind."""
    doubts = [finding for finding in new.findings if finding.holds]
    known = Counter((one.role, one.check) for one in latest.findings if one.holds) if latest else Counter()
    for role, check in Counter((one.role, one.check) for one in doubts) - known:
        doubt = next(one for one in doubts if (one.role, one.check) == (role, check))
        yield msg("The source {role} may understate the risk ({doubt})", role=role, doubt=doubt.statement)
