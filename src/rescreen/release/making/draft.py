"""A release before it is written."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from rescreen.release.making.lineage import Event
from rescreen.release.records.comparison import Comparison
from rescreen.release.records.manifest import Manifest
from rescreen.reuse import Reuse, always_compute
from rescreen.risk.parameters import Parameters
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs


@dataclass(frozen=True)
class Draft:
    manifest: Manifest
    layers: Mapping[str, Layer]
    comparison: Comparison | None = None  # None for a first release
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # the actualisation tables
    baseline: Comparison | None = None  # with the release that the recipe names
    inputs: Inputs = field(default_factory=lambda: Inputs({}, Parameters({})))  # for what maps show beside the results
    lineage: tuple[Event, ...] = ()  # OpenLineage events
    reuse: Reuse = always_compute  # for the parts of files that an earlier release has rendered

    @property
    def all_tables(self) -> dict[str, pd.DataFrame]:
        """The files of tables/ by their stems: the modes' tables, and the release's own."""
        tables = {f"{mode}_{name}": one for mode, layer in self.layers.items() for name, one in layer.tables.items()}
        return tables | dict(self.tables)
