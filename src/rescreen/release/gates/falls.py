"""The gates on risk that falls: hot spots that go, colours that improve, and kilometres that vanish."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from rescreen.config.approval import Approval
from rescreen.messages import Message, msg
from rescreen.release.comparing.causes import Screening
from rescreen.release.gates.pairs import Pair, name_where
from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import COLOURS
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.screening.stretches import label_touching

REDRAWING_M = 200  # a network that is drawn anew may come out this much shorter


def check_falls(gates: Approval, pair: Pair) -> Iterator[Message]:
    if gates.km_vanished:
        yield from _check_vanished(pair)
    for harm in Harm:
        old, new = Bounds.read(pair.old, harm), Bounds.read(pair.new, harm)
        is_left = _find_left_hot_spots(pair, old.at_least, pair.follow(new.at_least)) & gates.hot_spot_left
        if is_left.any():
            yield _describe_fall(pair, harm, is_left, old.at_least, pair.follow(new.at_least))
        if gates.factor_fell is not False:
            yield from _check_colours(pair, harm, old, new, ~is_left, gates.factor_fell)
        if gates.risk_fell is not False:
            yield from _check_risk(pair, harm, old, new, gates.risk_fell)
        is_dropped = old.is_assessed & (pair.follow(~new.is_assessed & (pair.new["colour"] != "unknown")) == 1)
        if gates.km_vanished and is_dropped.any():
            yield msg(
                "Harm to {harm} is no longer assessed on {where} of {mode}, through {source}",
                harm=harm.label,
                **_locate(pair, is_dropped),
            )


def _check_vanished(pair: Pair) -> Iterator[Message]:
    """Find screened elements that no longer exist. One that is only drawn anew has another in its place."""
    old, new = pair.old, pair.new
    is_gone = (pair.match < 0) & (old["colour"] != "unknown").to_numpy()
    if is_gone.any() and len(new) and old["length_m"].sum() - new["length_m"].sum() <= REDRAWING_M:
        distance_m, _ = KDTree(new[["east", "north"]]).query(old[["east", "north"]])
        is_gone &= distance_m > old["length_m"].to_numpy()
    if is_gone.any():
        yield msg("{where} of {mode} are no longer screened, through {source}", **_locate(pair, is_gone))


def _find_left_hot_spots(pair: Pair, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Find the unbroken red stretches of which no element is red any more, and likewise for orange or worse."""
    is_left = np.zeros(len(old), bool)
    for old_limit, new_limit in zip(_get_limits(pair.before)[1:], _get_limits(pair.after)[1:], strict=True):
        if (is_hot := old > old_limit).any():
            stretch = label_touching(pair.old.geometry.to_numpy()[is_hot])
            is_left[is_hot] |= (np.bincount(stretch, new[is_hot] > new_limit) == 0)[stretch]
    return is_left


def _check_colours(
    pair: Pair, harm: Harm, old: Bounds, new: Bounds, is_watched: np.ndarray, share: float
) -> Iterator[Message]:
    """Find better colours whose factor fell by more than the share, in the best case or else in the worst."""
    old_limits, new_limits = _get_limits(pair.before), _get_limits(pair.after)
    for was, now in ((old.at_least, pair.follow(new.at_least)), (old.at_most, pair.follow(new.at_most))):
        lower = np.searchsorted(old_limits, was) - 1  # the limit that each element was above
        was_over, now_over = was / old_limits[lower], now / new_limits[lower]  # a limit that is raised counts too
        is_better = is_watched & (lower >= 0) & (now_over <= 1) & (now_over < (1 - share) * was_over)
        if is_better.any() and (is_better := is_better & ~pair.is_steady).any():
            yield _describe_fall(pair, harm, is_better, was, now)
            return


def _check_risk(pair: Pair, harm: Harm, old: Bounds, new: Bounds, share: float) -> Iterator[Message]:
    """Compare a mode's whole risk, on the elements that have a result on both sides. Water has no deaths to sum."""
    was, now = pair.old["expected_deaths"].to_numpy(float), pair.follow(pair.new["expected_deaths"])
    if harm.is_water:
        was, now = old.at_most, pair.follow(new.at_most)
    loss = np.nan_to_num(was - now)
    if loss.sum() > share * (total := was[np.isfinite(was - now)].sum()):
        yield msg(
            "The risk of {mode} to {harm} fell by {share:.0%}, on {where}, through {source}",
            harm=harm.label,
            share=loss.sum() / total,
            **_locate(pair, loss > 0, loss),
        )


def _describe_fall(pair: Pair, harm: Harm, is_meant: np.ndarray, was: np.ndarray, now: np.ndarray) -> Message:
    worst = np.flatnonzero(is_meant)[was[is_meant].argmax()]
    before = _describe_factor(was[worst], pair.before)
    after = msg("no result") if np.isnan(now[worst]) else _describe_factor(now[worst], pair.after)
    return msg(
        "For {harm}, {where} of {mode} fell from {before} to {after}, through {source}",
        harm=harm.label,
        before=before,
        after=after,
        **_locate(pair, is_meant, was),
    )


def _describe_factor(factor: float, side: Screening) -> Message:
    colour = COLOURS[np.searchsorted(_get_limits(side), factor)]
    return msg("{colour} ({factor:.2g})", colour=msg(colour), factor=factor)


def _locate(pair: Pair, is_meant: np.ndarray, weight: np.ndarray | None = None) -> dict[str, Message]:
    where = name_where(pair.old[is_meant], None if weight is None else weight[is_meant])
    return {"where": where, "mode": msg(pair.mode), "source": pair.name_source(is_meant)}


def _get_limits(side: Screening) -> np.ndarray:
    return np.array(Parameters(side.manifest.recipe.parameters)["criteria.colour_limits"], float)
