"""Corridors: lines that run side by side put the same people at risk, so their releases and trains add up.

The column `neighbours` holds the ids of the elements beside each. They are added up when the elements are
screened, so that a what-if on one line reaches its neighbours.
"""

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.network.alongside import pair_alongside
from rescreen.rail.method.frequency import find_release_frequencies
from rescreen.rail.method.scenarios import CORRIDOR
from rescreen.risk.parameters import Parameters

SEPARATOR = "; "
FLAGS = {"unknown_neighbour": msg("Beside a line whose traffic is not known, so the risk may be higher than shown")}


def find_neighbours(elements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Pair each `element` with one `neighbour` on every other line alongside it. Both are positions."""
    shapes, line = elements["geometry"].to_numpy(), pd.factorize(elements["line_id"])[0]
    pairs = pair_alongside(shapes, shapes, parameters).rename(columns={"line": "neighbour"})
    pairs = pairs.assign(line=line[pairs["neighbour"]]).drop_duplicates(["element", "line"])
    return pairs.loc[pairs["line"] != line[pairs["element"]], ["element", "neighbour"]]


def name_neighbours(pairs: pd.DataFrame, ids: pd.Series) -> pd.Series:
    """Return the column `neighbours` for elements with these ids."""
    return _join_ids(pd.Series(ids.array[pairs["neighbour"]], pairs["element"]).sort_values(), ids.index)


def pair_listed(elements: pd.DataFrame) -> pd.DataFrame:
    """Read the column `neighbours` as `element`, `id` and `neighbour`, which is -1 if the table lacks that id."""
    listed = elements.reindex(columns=["neighbours"])["neighbours"].reset_index(drop=True).dropna().astype("str")
    ids = listed[listed != ""].str.split(SEPARATOR).explode()
    element = ids.index.to_numpy(int)
    neighbour = pd.Index(elements["element_id"]).get_indexer(ids) if len(ids) else element
    return pd.DataFrame({"element": element, "id": ids.to_numpy(), "neighbour": neighbour})


def pair_neighbours(elements: pd.DataFrame) -> pd.DataFrame:
    """Keep the listed pairs that count: a tunnel and an open line are no neighbours."""
    pairs, tunnel = pair_listed(elements), elements["tunnel"].to_numpy(bool)
    return pairs[(pairs["neighbour"] < 0) | (tunnel[pairs["element"]] == tunnel[pairs["neighbour"]])]


def sum_corridor(elements: pd.DataFrame, own: np.ndarray, skip_unknown: bool = False) -> np.ndarray:
    """Add to each row of `own` those of the element's neighbours. An unknown one gives NaN, unless it is skipped."""
    pairs, total = pair_neighbours(elements), np.array(own, float)
    beside = total[pairs["neighbour"]]
    beside[(pairs["neighbour"] < 0) if skip_unknown else _find_doubtful(elements)[pairs["neighbour"]]] = np.nan
    np.add.at(total, pairs["element"].to_numpy(), np.nan_to_num(beside) if skip_unknown else beside)
    return total


def add_up_corridors(elements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return CORRIDOR, with as much of the neighbours' traffic as is known, and the neighbours that count."""
    own = np.column_stack([find_release_frequencies(elements, parameters), elements["passenger_trains_per_day"]])
    is_open = np.isnan(sum_corridor(elements, own)).any(axis=1) & ~np.isnan(own).any(axis=1)
    return pd.DataFrame(sum_corridor(elements, own, skip_unknown=True), elements.index, CORRIDOR).assign(
        neighbours=_join_ids(pair_neighbours(elements).set_index("element")["id"], elements.index),
        flag_unknown_neighbour=is_open,
    )


def _find_doubtful(elements: pd.DataFrame) -> np.ndarray:
    """Find the elements with too many goods of no known kind. The last entry stands for an absent element."""
    return np.append(elements.get("flag_unweighted_goods", False) & (elements["unknown_reason"] != ""), True)


def _join_ids(ids: pd.Series, index: pd.Index) -> pd.Series:
    """Join the ids that have the same position as their label."""
    joined = ids.astype(object).groupby(level=0).agg(SEPARATOR.join)
    return joined.reindex(range(len(index)), fill_value="").astype("str").set_axis(index)
