"""One module for each attribute of the elements. Each takes a `Study` and gives an `Attribute`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from rescreen.findings import Finding


@dataclass(frozen=True)
class Attribute:
    columns: Mapping[str, Any]  # one value for each element, or one for all
    links: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # role → LINK_COLUMNS
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[str, ...] = ()
    unknown: Mapping[str, np.ndarray] = field(default_factory=dict)  # reason → the elements that have it
    nearby: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # people who are counted in rings later


def join_attributes(attributes: Sequence[Attribute]) -> Attribute:
    def merge(name: str) -> dict[str, Any]:
        return {key: value for one in attributes for key, value in getattr(one, name).items()}

    return Attribute(
        **{name: merge(name) for name in ("columns", "links", "tables", "unknown", "nearby")},
        findings=tuple(finding for one in attributes for finding in one.findings),
        assumptions=tuple(dict.fromkeys(sentence for one in attributes for sentence in one.assumptions)),
    )
