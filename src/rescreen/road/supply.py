"""What one source says about the elements."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.sources.delivery import Delivery


@dataclass(frozen=True)
class Supply:
    """One source's part in the inputs. `values` has the index of its elements, and beside each input `NAME_mark`."""

    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    links: tuple[tuple[str, pd.DataFrame], ...] = ()  # role, and LINK_COLUMNS
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


def link_rows(delivery: Delivery, element: np.ndarray, position: np.ndarray) -> tuple[str, pd.DataFrame]:
    """Tie elements to the rows at these positions of a delivery's table."""
    rows = delivery.table[["file", "row"]].iloc[position].reset_index(drop=True)
    return delivery.role, rows.assign(element=np.asarray(element))


def mark_rows(rows: pd.DataFrame, mark: str | np.ndarray = "measured") -> np.ndarray:
    return np.where(rows["corrected"], "corrected", mark)
