"""The tables that account for every delivered tonne, and that the plausibility checks read."""

import math

import pandas as pd

from rescreen.rail.method.weighting import SUMS
from rescreen.rail.track.sections import ENDS
from rescreen.risk.parameters import Parameters

LIMITS = ("jump_ratio", "jump_tonnes", "step_tonnes")


def tabulate_balance(rows: pd.DataFrame, unassigned: pd.DataFrame) -> pd.DataFrame:
    is_lost = pd.MultiIndex.from_frame(rows[ENDS]).isin(pd.MultiIndex.from_frame(unassigned[ENDS]))
    parts = {
        "delivered_tonnes": rows["tonnes"],
        "assigned_tonnes": rows["tonnes"] * ~is_lost,
        "unassigned_tonnes": rows["tonnes"] * is_lost,
        "unweighted_tonnes": rows["unweighted_tonnes"],
    }
    return pd.DataFrame(parts).groupby(rows["supplier"]).agg(math.fsum).reset_index()


def tabulate_substances(rows: pd.DataFrame, substances: pd.DataFrame) -> pd.DataFrame:
    """Show what became of each UN number, also of those that count for no lead substance."""
    table = rows.groupby("un_number")[SUMS].sum().drop(columns="un1017_tonnes")
    table.insert(0, "name", substances.groupby("un_number")["name"].first().reindex(table.index).fillna(""))
    return table.reset_index()


def tabulate_limits(parameters: Parameters) -> pd.DataFrame:
    limits = {name: [parameters[f"rail.{name}"]] for name in LIMITS}
    return pd.DataFrame(limits).assign(loading_points="\n".join(map(str, parameters["rail.loading_points"])))
