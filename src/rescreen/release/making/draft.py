"""A release before it is written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from rescreen.release.records.comparison import Comparison
from rescreen.release.records.manifest import Manifest
from rescreen.reuse import Reuse, always_compute
from rescreen.screening.layer import Layer


@dataclass(frozen=True)
class Draft:
    manifest: Manifest
    layers: Mapping[str, Layer]
    comparison: Comparison | None = None  # None for a first release
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # the actualisation tables
    lineage: tuple[dict[str, Any], ...] = ()  # OpenLineage events
    reuse: Reuse = always_compute  # for the parts of files that an earlier release has rendered
