"""The part of a delivery that went missing: a supplier, a file or a place."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from rescreen.messages import Message, list_some, msg
from rescreen.network.elements import is_in_area
from rescreen.screening.mode import Inputs
from rescreen.sources.delivery import Delivery
from rescreen.sources.role import get_role

SQUARE_M = 1000
LARGE_PART = 0.1  # a place's loss counts from this share of what the fullest place holds


def find_missing_part(old: Delivery, inputs: Inputs, source: Message, limit: float) -> Iterator[Message]:
    """Name the suppliers whose amounts fell by more than the limit, or else the files, or else the places."""
    new, role = inputs.deliveries[old.role], get_role(old.role)
    amount = role.totals[-1] if role.totals else ""
    for column, kind in {"supplier": msg("supplier"), "file": msg("file"), "": msg("place")}.items():
        if column and column in old.table and old.table[column].nunique() > 1:
            was, now = (_sum_by(one, one.table[column], amount) for one in (old, new))
            now = _undo_renaming(was, now)
            is_lost = was - now > limit * was
        elif not column and amount and old.crs == new.crs and old.extent and new.extent:
            was, now = (_sum_by(one, _name_squares(one.table, inputs), amount) for one in (old, new))
            now = now.reindex(was.index, fill_value=0)
            is_lost = (was - now > limit * was) & (was - now > LARGE_PART * was.max())
        else:
            continue
        if is_lost.any():
            names = list_some(map(repr, (was - now)[is_lost].sort_values(ascending=False).index), 2)
            yield msg(
                "In {source}, {what} of the {kind} {names} fell from {was:,.0f} to {now:,.0f}",
                source=source,
                what=amount or msg("rows"),
                kind=kind,
                names=names,
                was=was[is_lost].sum(),
                now=now[is_lost].sum(),
            )
            return


def _sum_by(delivery: Delivery, parts: pd.Series, amount: str) -> pd.Series:
    table, replacing = delivery.table, get_role(delivery.role).replacing
    amounts = table[amount] if amount else pd.Series(1.0, table.index)
    return (amounts[table[replacing].isna()] if replacing else amounts).groupby(parts).sum()


def _undo_renaming(was: pd.Series, now: pd.Series) -> pd.Series:
    """Give each new name the old name whose amount is nearest, as a file's name often holds its year."""
    kept = now.reindex(was.index)
    for amount in now.drop(was.index, errors="ignore").sort_values(ascending=False):
        if kept.isna().any():
            kept[(was[kept.isna()] - amount).abs().idxmin()] = amount
    return kept.fillna(0)


def _name_squares(table: pd.DataFrame, inputs: Inputs) -> pd.Series:
    """Name the square kilometre of each row in the area by its centre, as `explain` takes a place."""
    if "east" in table:
        places = table[["east", "north"]].to_numpy(float)
    else:
        places = shapely.bounds(table["geometry"].to_numpy()).reshape(-1, 2, 2).mean(axis=1)
    is_inside = np.isfinite(places).all(axis=1) & is_in_area(places[:, 0], places[:, 1], inputs.area)
    centres = pd.DataFrame((places[is_inside] // SQUARE_M + 0.5) * SQUARE_M, table.index[is_inside]).astype(int)
    return centres[0].astype("str") + "," + centres[1].astype("str")
