"""The gates that hold a release until a person has looked at it. Each check gives its reasons."""

from collections.abc import Iterator, Mapping

from rescreen.config.workspace import Approval
from rescreen.messages import msg
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.manifest import SourceSummary

Sources = Mapping[str, SourceSummary]


def check_gates(gates: Approval, change: ComparisonSummary, before: Sources, after: Sources) -> Iterator[str]:
    for role in (role for role in after if role in before):
        for name, total in after[role].totals.items():
            old = before[role].totals.get(name, total)
            if _has_moved(old, total, gates.source_change):
                yield msg(
                    "The total of {name} in {role} moved from {old:,.0f} to {new:,.0f}.",
                    name=name,
                    role=role,
                    old=old,
                    new=total,
                )
    if _has_moved(old := change.deaths_before, new := change.deaths_after, gates.deaths_change):
        yield msg("Expected deaths a year moved from {old:.2e} to {new:.2e}.", old=old, new=new)
    for name, mode in change.modes.items():
        was, now = mode.km_before["unknown"], mode.km_after["unknown"]
        if gates.unknown_grew and now > was:
            yield msg("Unknown {mode} grew from {old:,.2f} km to {new:,.2f} km.", mode=msg(name), old=was, new=now)
        if gates.turned_red and mode.turned_red_km:
            yield msg("{km:,.2f} km of {mode} turned red.", km=mode.turned_red_km, mode=msg(name))


def check_uncompared(gates: Approval, number: int) -> Iterator[str]:
    """Hold a later release that has none to compare with, or withdrawing all would be a way round the gates."""
    if number > 1 and any(gate is not False for gate in dict(gates).values()):
        yield msg("No earlier release is in force, so the gates could not be tested.")


def _has_moved(before: float, after: float, limit: float | bool) -> bool:
    return limit is not False and abs(after - before) > limit * abs(before)
