"""The source rows behind elements: links to them, those that were corrected, and warnings that point at them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.sources.delivery import Delivery

LINK_COLUMNS = ["element", "file", "row"]  # `element` is a position


def join_links(element_ids: pd.Series, parts: Iterable[tuple[str, pd.DataFrame]]) -> pd.DataFrame:
    """Turn pairs of a role and its LINK_COLUMNS into the `links` of a network, sorted and each once.

    Each link is packed into one number for that, as a national delivery of goods has millions.
    """
    parts = [(role, part) for role, part in parts if len(part)]
    roles = pd.Index(sorted({role for role, _ in parts}), dtype="str")
    files = pd.Index(sorted({file for _, part in parts for file in part["file"].unique()}), dtype="str")
    last_row = max((int(part["row"].max()) for _, part in parts), default=0)
    shape, keys = (len(element_ids), len(roles), len(files), last_row + 1), [np.zeros(0, int)]
    for role, part in parts:
        file, names = pd.factorize(part["file"])
        element, row = part[["element", "row"]].to_numpy(int).T
        keys.append(np.ravel_multi_index((element, roles.get_loc(role), files.get_indexer(names)[file], row), shape))
    ordered = np.sort(np.concatenate(keys))
    *codes, row = np.unravel_index(ordered[np.diff(ordered, prepend=-1) > 0], shape)
    element_id, role, file = map(pd.Categorical.from_codes, codes, (pd.Index(element_ids), roles, files))
    return pd.DataFrame({"element_id": element_id, "role": role, "file": file, "row": row})


def add_links(
    links: pd.DataFrame | None, element_ids: pd.Series, parts: Iterable[tuple[str, pd.DataFrame]]
) -> pd.DataFrame:
    """Add more pairs of a role and its LINK_COLUMNS to the `links` of a network."""
    known = (
        []
        if links is None
        else links.assign(element=pd.Index(element_ids).get_indexer(links["element_id"])).groupby("role")
    )
    return join_links(element_ids, [*known, *parts])


def list_corrected(delivery: Delivery) -> pd.DataFrame:
    """Return the rows that corrections touched, as they are and as they were: a dropped one leaves no other trace."""
    return pd.concat([delivery.table[delivery.table["corrected"]], delivery.superseded], ignore_index=True)


def warn_of_rows(check: str, role: str, rows: pd.DataFrame, message: str, remedy: str) -> tuple[Finding, ...]:
    return tuple(Finding(check, "warning", message, remedy, role).point_at(rows))
