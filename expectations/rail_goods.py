"""Dangerous goods: a delivery by itself. Its checks on the network are in rail_network."""

from collections.abc import Iterator

import pandas as pd

from rescreen.expectations.checks import MEND, Check
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.method.weighting import WEIGHTED
from rescreen.rail.roles.rail_goods import ROLE
from rescreen.sources.delivery import Delivery


class ExpectGoodsRowsToBeSound(TableExpectation):
    """Rows that can be added up. Each finding names the tonnes at stake."""

    def find_faults(self, table: pd.DataFrame) -> Iterator[Finding]:
        def tell(check: str, column: str, where: pd.Series, fault: str, remedy: str) -> Iterator[Finding]:
            for _, part in table[where].groupby("file", observed=True):
                message = msg("{fault}: {tonnes:,.0f} t.", fault=fault, tonnes=part["tonnes"].sum())
                is_doubt = check == "both_directions"
                finding = Finding(check, "warning" if is_doubt else "blocking", message, remedy, column=column)
                yield from finding.point_at(part)

        is_line, has_number = table["replaces_tonnes"].isna(), table["un_number"] != ""
        is_bare = ~has_number & table[WEIGHTED].isna().all(axis=1)
        is_weighted = ~(has_number & is_line) & ~is_bare
        yield from tell("negative_tonnes", "tonnes", table["tonnes"] < 0, msg("The tonnes are negative"), MEND)

        fault = msg("One supplier gives the same line and UN number more than once")
        remedy = msg("Keep one row of each, or add them up into one.")
        yield from tell("duplicate", "un_number", table.duplicated(list(ROLE.key), keep=False) & is_line, fault, remedy)

        fault = msg("A line has the same tonnes in both directions, which are added up")
        remedy = msg("If each row is already the sum of both directions, keep one.")
        yield from tell("both_directions", "tonnes", _find_mirrored(table) & is_line, fault, remedy)

        fault = msg("There is neither a UN number nor weighted tonnes")
        yield from tell("no_un_number", "un_number", is_bare, fault, msg("Fill in one or the other."))

        fault = msg("Weighted tonnes lack this lead substance, which is not taken for zero")
        remedy = msg("Give petrol, propane and chlorine, with 0 where there are none.")
        for column in TONNES:
            yield from tell("lead_substance", column, is_weighted & table[column].isna(), fault, remedy)


def _find_mirrored(table: pd.DataFrame) -> pd.Series:
    """Find the lines whose every row has a twin in the other direction. One twin among many is chance."""
    columns = [*ROLE.key, "tonnes"]
    turned = table.rename(columns={"from_point": "to_point", "to_point": "from_point"})
    has_twin = pd.MultiIndex.from_frame(table[columns]).isin(pd.MultiIndex.from_frame(turned[columns]))
    line = [table[name] for name in ("supplier", "from_point", "to_point", "line")]
    return pd.Series(has_twin, table.index).groupby(line).transform("all") & (table["tonnes"] > 0)


def list_checks(delivery: Delivery) -> list[Check]:
    return [Check("rows", ExpectGoodsRowsToBeSound())]
