"""Great Expectations suites. Every role has one, made from what its own file declares.

A module here that is named after a role adds further checks, and MODE_network checks a mode's network. Each defines
`list_checks`. Importing this package does not yet import the library, which takes seconds.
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
    """Run a role's suite. `previous` holds "rows" and the totals of the release in force."""
    from rescreen.expectations.declared import expect_little_change, list_declared
    from rescreen.expectations.run import run_checks

    module = f"{__name__}.{delivery.role}"
    further = import_module(module).list_checks(delivery) if find_spec(module) else []
    checks = [*list_declared(delivery), *further, *expect_little_change(delivery, previous or {})]
    return [replace(one, role=one.role or delivery.role) for one in run_checks(checks, delivery.table, delivery)]


def validate_network(mode_name: str, network: "Network") -> list[Finding]:
    """Run the suite of a mode's network, if it has one."""
    if not has_network_suite(mode_name):
        return []
    from rescreen.expectations.run import run_checks

    suite = import_module(f"{__name__}.{mode_name}_network")
    return [
        replace(one, role=one.role or suite.ROLE) for one in run_checks(suite.list_checks(network), network.elements)
    ]


def has_network_suite(mode_name: str) -> bool:
    return find_spec(f"{__name__}.{mode_name}_network") is not None
