"""Laying the lines of a delivery of dangerous goods onto the sections."""

from collections.abc import Mapping
from difflib import get_close_matches

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.rail.attributes.study import StudyArea
from rescreen.rail.track.graph import find_ways
from rescreen.rail.track.sections import ENDS

MOST_HINTS = 50  # the search is slow, and more unknown points than this are no slips of the pen
UNKNOWN_POINT = msg("unknown operating point")


def lay_lines(rows: pd.DataFrame, study: StudyArea) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the sections of each pair of ENDS, and the pairs that reach no element, with the `reason`."""
    pairs, codes = rows[ENDS].drop_duplicates(ignore_index=True), _index_points(study)
    resolved = pairs.apply(lambda names: names.map(lambda name: codes.get(name, codes.get(name.casefold()))))
    is_known = resolved.notna().all(axis=1)
    ways = find_ways(study.sections, resolved[is_known].itertuples(index=False, name=None))
    laid = pairs[is_known].assign(section=pd.Series(ways, pairs.index[is_known], object)).explode("section")
    laid = laid.dropna().astype("str")
    is_drawn = pairs.index.isin(laid.index[laid["section"].isin(study.track.incidence["section"])])
    reason = np.select(
        [~is_known, ~pairs.index.isin(laid.index)],
        [UNKNOWN_POINT, msg("no way over the sections")],
        msg("its sections have no geometry"),
    )
    return laid.reset_index(drop=True), _add_hints(pairs.assign(reason=reason)[~is_drawn], resolved, codes)


def list_crossed(rows: pd.DataFrame, study: StudyArea) -> list[str]:
    """List the sections over which the lines of these rows run."""
    return list(lay_lines(rows, study)[0]["section"]) if len(rows) else []


def list_doubted(unassigned: pd.DataFrame, study: StudyArea) -> list[str]:
    """List the sections over which a line with a misspelt point may be meant to run."""
    rows = unassigned[(unassigned["reason"] == UNKNOWN_POINT) & (unassigned["tonnes"] > 0)]
    meant = {end: rows[end].where(rows[f"{end}_known"].astype(bool), rows[f"{end}_nearest"]) for end in ENDS}
    return list_crossed(pd.DataFrame(meant).replace("", None).dropna(), study)


def _add_hints(lost: pd.DataFrame, resolved: pd.DataFrame, codes: Mapping[str, str]) -> pd.DataFrame:
    """Say of each end whether it is known, and else which code is nearest."""
    for end in ENDS:
        unknown = lost[end][resolved[end][lost.index].isna()]
        near = {name: get_close_matches(name.casefold(), codes, 1, 0.5) for name in unknown.unique()[:MOST_HINTS]}
        nearest = {name: codes[found[0]] if found else "" for name, found in near.items()}
        lost[f"{end}_known"], lost[f"{end}_nearest"] = ~lost.index.isin(unknown.index), unknown.map(nearest)
    return lost.fillna("")


def _index_points(study: StudyArea) -> dict[str, str]:
    """Map each code, and in lower case each code and name that is not ambiguous, to the code."""
    ends = [study.sections[[f"{end}_point", f"{end}_name"]].to_numpy() for end in ("from", "to")]
    codes, names = np.concatenate(ends).T
    index: dict[str, str] = {}
    for spellings in (names, codes):
        table = pd.DataFrame({"text": [text.casefold() for text in spellings], "code": codes})
        index |= dict(table.drop_duplicates().drop_duplicates("text", keep=False).to_numpy())
    return index | {code: code for code in codes}
