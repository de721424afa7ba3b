"""The gates on deliveries: their years, their totals, their parts, and the lead substances that they carry."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from rescreen.config.approval import Approval
from rescreen.errors import RescreenError
from rescreen.messages import Message, list_some, msg
from rescreen.modes import get_mode
from rescreen.release.comparing.causes import Screening
from rescreen.release.gates.pairs import Pair, name_input, name_where
from rescreen.release.gates.parts import LARGE_PART, find_missing_part

LOAD_UNIT = "t per year"


def check_deliveries(
    gates: Approval, before: Screening, after: Screening, pairs: Sequence[Pair], falls_only: bool = False
) -> Iterator[Message]:
    limit = gates.source_change
    for role, new in after.manifest.sources.items():
        old, source = before.manifest.sources.get(role, new), name_input(role, before, after)
        if gates.year_went_back and old.year and new.year and new.year < old.year:
            yield msg("The data of {role} went back from {old} to {new}", role=role, old=old.year, new=new.year)
        if limit is False:
            continue
        moves = [(name, old.totals.get(name, total), total) for name, total in new.totals.items()]
        moved = [(name, was, now) for name, was, now in moves if abs(now - was) > limit * abs(was)]
        for name, was, now in (move for move in moved if move[2] < move[1] or not falls_only):
            yield msg(
                "The total of {name} in {source} moved from {was:,.0f} to {now:,.0f}",
                name=name,
                source=source,
                was=was,
                now=now,
            )
        if new.rows < old.rows or any(now < was for _, was, now in moves):
            with suppress(RescreenError):  # the earlier files may be pruned, or no longer be accepted
                yield from find_missing_part(before.inputs.deliveries[role], after.inputs, source, limit)
    if limit is not False:
        yield from (reason for pair in pairs for reason in _check_loads(pair, limit))


def _check_loads(pair: Pair, limit: float) -> Iterator[Message]:
    """Compare the tonnes on the elements, so that each lead substance and each correction counts."""
    fallen, is_hit = {}, np.zeros(len(pair.old), bool)
    for name, column in get_mode(pair.mode).columns.items():
        if column.unit == LOAD_UNIT and name in pair.old and name in pair.new and {*column.roles} & {*pair.causes}:
            was = pair.old[name].to_numpy(float)
            loss = np.nan_to_num(was - pair.follow(pair.new[name]))
            if (is_lower := (loss > limit * was) & (loss > LARGE_PART * np.nan_to_num(was).max(initial=0))).any():
                fallen[name], is_hit = loss[is_lower].sum() / was[is_lower].sum(), is_hit | is_lower
    if fallen:
        names = sorted(fallen, key=lambda name: -round(fallen[name], 2))
        yield msg(
            "Less is carried on {where} of {mode} ({loads}), through {source}",
            where=name_where(pair.old[is_hit]),
            mode=msg(pair.mode),
            loads=list_some((f"{name} {-fallen[name]:.0%}" for name in names), 3),
            source=pair.name_source(is_hit),
        )
