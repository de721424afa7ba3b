"""Checks of a delivery of dangerous goods by itself. Those on the network are in rail_network."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from rescreen.expectations.checks import Check, expect_basics, expect_between
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.method.weighting import WEIGHTED
from rescreen.rail.roles.rail_goods import ROLE
from rescreen.sources.delivery import Delivery

MOST_TONNES = 2e7  # of one substance on one line; more is likely to be in kilograms
NEGATIVE = Finding("negative_tonnes", "blocking", "The tonnes are negative", "Mend the file, or add a correction.")
TWICE = Finding(
    "duplicate",
    "blocking",
    "One supplier gives the same line and UN number more than once",
    "Keep one row of each, or add them up into one.",
)
MIRRORED = Finding(
    "both_directions",
    "warning",
    "A line has the same tonnes in both directions, which are added up",
    "If each row is already the sum of both directions, keep one.",
)
BARE = Finding(
    "no_un_number", "blocking", "There is neither a UN number nor weighted tonnes", "Fill in one or the other."
)
NO_LEAD_SUBSTANCE = Finding(
    "lead_substance",
    "blocking",
    "Weighted tonnes lack this lead substance, which is not taken for zero",
    "Give petrol, propane and chlorine, with 0 where there are none.",
)


class ExpectGoodsRowsToBeSound(TableExpectation):
    """Each finding names the tonnes at stake."""

    headers: dict[str, str]

    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        is_line, has_number = table["replaces_tonnes"].isna(), table["un_number"] != ""
        is_bare = ~has_number & table[WEIGHTED].isna().all(axis=1)
        is_weighted = ~(has_number & is_line) & ~is_bare
        yield from self._tell(NEGATIVE, "tonnes", table[table["tonnes"] < 0])
        yield from self._tell(TWICE, "un_number", table[table.duplicated(list(ROLE.key), keep=False) & is_line])
        yield from self._tell(MIRRORED, "tonnes", table[_find_mirrored(table) & is_line])
        yield from self._tell(BARE, "un_number", table[is_bare])
        for column in TONNES:
            yield from self._tell(NO_LEAD_SUBSTANCE, column, table[is_weighted & table[column].isna()])

    def _tell(self, fault: Finding, column: str, rows: pd.DataFrame) -> Iterator[Finding]:
        for _, part in rows.groupby("file", observed=True):
            message = f"{fault.message}: {part['tonnes'].sum():,.0f} t."
            yield from replace(fault, message=message, column=self.headers.get(column, column)).point_at(part)


def _find_mirrored(table: pd.DataFrame) -> pd.Series:
    """Find the lines whose every row has a twin in the other direction. One twin among many is chance."""
    columns = [*ROLE.key, "tonnes"]
    turned = table.rename(columns={"from_point": "to_point", "to_point": "from_point"})
    has_twin = pd.MultiIndex.from_frame(table[columns]).isin(pd.MultiIndex.from_frame(turned[columns]))
    line = [table[name] for name in ("supplier", "from_point", "to_point", "line")]
    return pd.Series(has_twin, table.index).groupby(line).transform("all") & (table["tonnes"] > 0)


def list_checks(delivery: Delivery) -> list[Check]:
    return [
        *expect_basics(delivery),
        Check("rows", ExpectGoodsRowsToBeSound(headers=dict(delivery.headers))),
        expect_between("tonnes", maximum=MOST_TONNES, severity="warning", unit="t"),
    ]
