"""The gates that hold a release until a person has looked at it. Each check gives its reasons."""

from collections.abc import Iterator, Mapping

from rescreen.config.workspace import Approval
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.manifest import SourceSummary

Sources = Mapping[str, SourceSummary]


def check_gates(gates: Approval, change: ComparisonSummary, before: Sources, after: Sources) -> Iterator[str]:
    for role in (role for role in after if role in before):
        for name, total in after[role].totals.items():
            old = before[role].totals.get(name, total)
            if _has_moved(old, total, gates.source_change):
                yield f"The total of {name} in {role} moved from {old:,.0f} to {total:,.0f}."
    if _has_moved(change.deaths_before, change.deaths_after, gates.deaths_change):
        yield f"Expected deaths a year moved from {change.deaths_before:.2e} to {change.deaths_after:.2e}."
    for name, mode in change.modes.items():
        was, now = mode.km_before["unknown"], mode.km_after["unknown"]
        if gates.unknown_grew and now > was:
            yield f"Unknown {name} grew from {was:,.2f} km to {now:,.2f} km."
        if gates.turned_red and mode.turned_red_km:
            yield f"{mode.turned_red_km:,.2f} km of {name} turned red."


def check_uncompared(gates: Approval, number: int) -> Iterator[str]:
    """Only the very first release may skip the gates. Or else withdrawing all would be a way round them."""
    if number > 1 and any(gate is not False for gate in dict(gates).values()):
        yield "No earlier release is in force, so the gates could not be tested."


def _has_moved(before: float, after: float, limit: float | bool) -> bool:
    return limit is not False and abs(after - before) > limit * abs(before)
