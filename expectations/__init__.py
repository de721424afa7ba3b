"""Great Expectations suites: one module per role, and MODE_network for a mode's network.

Each defines `list_checks`. Importing this package does not yet import the library, which takes seconds.
"""

import os
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from rescreen.findings import Finding
from rescreen.sources.delivery import Delivery

if TYPE_CHECKING:
    from rescreen.screening.mode import Network

os.environ["GX_ANALYTICS_ENABLED"] = "false"


def validate_delivery(delivery: Delivery, previous: Mapping[str, float] | None = None) -> list[Finding]:
    """Run a role's suite. `previous` holds "rows" and the totals of the last accepted delivery."""
    from rescreen.expectations.checks import expect_little_change
    from rescreen.expectations.run import run_checks

    checks = import_module(f"{__name__}.{delivery.role}").list_checks(delivery)
    checks = [*checks, *expect_little_change(delivery, previous or {})]
    findings = run_checks(checks, delivery.table, delivery)
    return [replace(finding, role=finding.role or delivery.role) for finding in findings]


def validate_network(mode_name: str, network: "Network") -> list[Finding]:
    """Run the suite of a mode's network, if it has one."""
    if not has_network_suite(mode_name):
        return []
    from rescreen.expectations.run import run_checks

    return run_checks(import_module(f"{__name__}.{mode_name}_network").list_checks(network), network.elements)


def has_network_suite(mode_name: str) -> bool:
    return find_spec(f"{__name__}.{mode_name}_network") is not None
