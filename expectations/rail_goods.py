"""Dangerous goods: a delivery by itself. Its checks on the network are in rail_network."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rescreen.expectations.checks import MEND, Check, expect_none
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.method.weighting import WEIGHTED, list_substances, weigh_tonnes
from rescreen.rail.roles.rail_goods import ROLE
from rescreen.risk.parameters import load_parameters
from rescreen.sources.delivery import Delivery

LEAST_WEIGHTED = 0.01  # suppliers weigh in their own ways, but none so differently
LEAST_LOAD_T = 0.1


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

        is_text = has_number & ~table["un_number"].str.fullmatch(r"[0-9]{4}")
        fault = msg("This is no UN number: {values}", values=list_some(map(repr, table["un_number"][is_text].unique())))
        remedy = msg("Delete the row if it is a total. Otherwise give each substance a row, with its four digits.")
        yield from tell("un_number", "un_number", is_text, fault, remedy)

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


def list_checks(delivery: Delivery) -> Iterator[Check]:
    yield Check("rows", ExpectGoodsRowsToBeSound())
    rows = delivery.table[delivery.table["replaces_tonnes"].isna()]
    remedy = msg("Check that every column is in tonnes, and none in thousands.")
    message = msg("The weighted tonnes are under {share:.0%} of what the plain tonnes give.", share=LEAST_WEIGHTED)
    for column, is_little in _find_little_weighted(rows).items():
        yield expect_none("little_weighted", is_little, column, message, remedy, "doubt")
    is_light = (rows["tonnes"] > 0) & (rows["tonnes"] < LEAST_LOAD_T * rows["wagons"])
    message = msg("A wagon would carry under {tonnes} t.", tonnes=LEAST_LOAD_T)
    yield expect_none("light_wagons", is_light, "tonnes", message, remedy, "doubt")


def _find_little_weighted(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """Compare each supplier's own weighted tonnes with those of its UN numbers, or else with all its plain tonnes."""
    rows = rows[rows[list(TONNES)].notna().any(axis=1)]
    if rows.empty:
        return {}
    expected = weigh_tonnes(rows.assign(**dict.fromkeys(WEIGHTED, np.nan)), list_substances(load_parameters()))
    is_bare = rows["un_number"] == ""
    pairs = {name: (rows[name][~is_bare], expected[name][~is_bare & rows[name].notna()]) for name in TONNES}
    pairs["tonnes"] = rows[list(TONNES)][is_bare].sum(axis=1), rows["tonnes"][is_bare]
    sums = {name: pd.concat(pair, axis=1).groupby(rows["supplier"]).transform("sum") for name, pair in pairs.items()}
    return {name: one.iloc[:, 0] < LEAST_WEIGHTED * one.iloc[:, 1] for name, one in sums.items() if len(one)}
