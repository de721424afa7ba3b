"""Checks of a delivery of dangerous goods by itself. Those on the network are in rail_network."""

from collections.abc import Iterator

import pandas as pd

from rescreen.expectations.checks import Check, expect_basics, expect_between
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding, Severity
from rescreen.methods.rail.frequency import TONNES
from rescreen.methods.rail.weighting import WEIGHTED
from rescreen.sources.delivery import Delivery
from rescreen.sources.roles.rail_goods import ROLE

MOST_TONNES = 2e7  # of one substance on one line; more is likely to be in kilograms


class ExpectGoodsRowsToBeSound(TableExpectation):
    """Each finding names the tonnes at stake."""

    headers: dict

    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        is_line = table["replaces_tonnes"].isna()
        yield from self._tell(
            table[table["tonnes"] < 0],
            ("negative_tonnes", "blocking", "tonnes"),
            "The tonnes are negative",
            "Mend the file, or add a correction.",
        )
        yield from self._tell(
            table[table.duplicated(list(ROLE.key), keep=False) & is_line],
            ("duplicate", "blocking", "un_number"),
            "One supplier gives the same line and UN number more than once",
            "Keep one row of each, or add them up into one.",
        )
        yield from self._tell(
            table[_find_mirrored(table) & is_line],
            ("both_directions", "warning", "tonnes"),
            "A line has the same tonnes in both directions, which are added up",
            "If each row is already the sum of both directions, keep one.",
        )
        is_bare = (table["un_number"] == "") & table[WEIGHTED].isna().all(axis=1)
        yield from self._tell(
            table[is_bare],
            ("no_un_number", "blocking", "un_number"),
            "There is neither a UN number nor weighted tonnes",
            "Fill in one or the other.",
        )
        is_weighted = ((table["un_number"] == "") | ~is_line) & ~is_bare
        for column in TONNES:
            yield from self._tell(
                table[is_weighted & table[column].isna()],
                ("lead_substance", "blocking", column),
                "Weighted tonnes lack this lead substance, which is not taken for zero",
                "Give petrol, propane and chlorine, with 0 where there are none.",
            )

    def _tell(self, rows: pd.DataFrame, kind: tuple[str, Severity, str], fault: str, remedy: str) -> Iterator[Finding]:
        check, severity, column = kind
        for file, part in rows.groupby("file", observed=True):
            message = f"{fault}: {part['tonnes'].sum():,.0f} t."
            header, numbers = self.headers.get(column, column), tuple(sorted(part["row"]))
            yield Finding(check, severity, message, remedy, ROLE.name, file, header, numbers)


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
