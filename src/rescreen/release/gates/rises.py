"""The gates on expected deaths that move either way, and on red or unknown kilometres that grow."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from rescreen.config.approval import Approval
from rescreen.messages import Message, msg
from rescreen.release.computing.summary import sum_deaths
from rescreen.release.gates.pairs import Pair, name_where
from rescreen.risk.harms import Harm
from rescreen.screening.tunnels import is_tunnel

ORDINARY_RISE = 1.33  # of a worst case from one year to the next


def check_rises(gates: Approval, pairs: Sequence[Pair]) -> Iterator[Message]:
    deaths = np.array([(sum_deaths(pair.old), sum_deaths(pair.new)) for pair in pairs])
    old, new = deaths.sum(axis=0)
    if gates.deaths_change is not False and abs(new - old) > gates.deaths_change * old:
        main = pairs[int(np.abs(np.diff(deaths)).argmax())]
        yield msg(
            "Expected deaths a year moved from {old:.2e} to {new:.2e}, most for {mode}, through {source}",
            old=old,
            new=new,
            mode=msg(main.mode),
            source=main.name_source(np.ones(len(main.old), bool), 1 if new > old else -1),
        )
    for pair in pairs:
        if gates.turned_red:
            yield from _check_red(pair)
        if gates.unknown_grew:
            yield from _check_unknown(pair)


def _check_red(pair: Pair) -> Iterator[Message]:
    """An element that is red for one harm may turn so for another."""
    is_red = np.zeros(len(pair.new), bool)
    for name in pair.new.columns.intersection(["colour", *(harm.colour_column for harm in Harm)]):
        is_red |= (pair.new[name] == "red").to_numpy() & ~_carry_over(
            pair, pair.old.get(name, pair.old["colour"]) == "red"
        )
    if is_red.any():
        where, source = name_where(pair.new[is_red]), pair.name_source(pair.follow(is_red) == 1, 1)
        yield msg("{where} of {mode} turned red, through {source}", where=where, mode=msg(pair.mode), source=source)


def _check_unknown(pair: Pair) -> Iterator[Message]:
    """A green element whose worst case has just crept over the limit lacks no more data than it did."""
    was, now = _find_lacking(pair.old), _find_lacking(pair.new)
    if "exceedance_at_most" in pair.old and "exceedance_at_most" in pair.new:
        has_crept = pair.follow(pair.new["exceedance_at_most"]) < ORDINARY_RISE * pair.old["exceedance_at_most"]
        now &= ~_carry_over(pair, has_crept & ~was)
    old_km, new_km = (round(one["length_m"][own].sum() / 1000, 3) for one, own in ((pair.old, was), (pair.new, now)))
    if new_km > old_km:
        is_new = now & ~_carry_over(pair, was)
        yield msg(
            "Unknown {mode} grew from {old:,.2f} km to {new:,.2f} km, on {where}, through {source}",
            mode=msg(pair.mode),
            old=old_km,
            new=new_km,
            where=name_where(pair.new[is_new if is_new.any() else now]),
            source=pair.name_source(np.zeros(len(pair.old), bool)),
        )


def _find_lacking(elements: pd.DataFrame) -> np.ndarray:
    """Find the elements that are unknown for want of data. A road's tunnel is outside the method."""
    return np.array((elements["colour"] == "unknown") & ~is_tunnel(elements))


def _carry_over(pair: Pair, is_true: pd.Series | np.ndarray) -> np.ndarray:
    """Mark the new elements whose old ones are marked."""
    return np.isin(np.arange(len(pair.new)), pair.match[np.asarray(is_true)])
