"""What a transport mode must provide, so that flows, writers and the report need not know it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.reuse import Reuse, always_compute
from rescreen.risk.parameters import Parameters
from rescreen.screening.changes import Change, apply_changes
from rescreen.sources.cells.fields import Field
from rescreen.sources.delivery import Delivery

MARKS = ("measured", "corrected", "estimated", "default", "missing")


@dataclass(frozen=True)
class Inputs:
    """Everything that a result depends on."""

    deliveries: Mapping[str, Delivery]
    parameters: Parameters
    area: tuple[float, float, float, float] | None = None
    crs: str = "EPSG:2056"
    changes: tuple[Change, ...] = ()  # only in a what-if
    reuse: Reuse = field(default=always_compute, compare=False)


@dataclass(frozen=True)
class Column:
    """A column of an element table. `mark` names the column that holds one of MARKS for its values."""

    about: str
    unit: str = ""
    mark: str = ""
    roles: tuple[str, ...] = ()  # the sources that its values can come from
    classes: tuple[float, ...] = ()  # rising limits by which the actualisation tables count km


@dataclass(frozen=True)
class Rates:
    """Release rates as renewed from accident statistics. `tables["trend"]` is drawn in the report."""

    values: Mapping[str, float] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Network:
    """A mode's elements, with the attributes that need the whole network.

    `elements` has a plain index, runs along each line in order, and has `element_id`, `line_id`, `place`
    (a name for people), `start_m` (along the line), `east`, `north`, `length_m`, `geometry`,
    `unknown_reason` (empty if it can be screened), and a `flag_NAME` column for each of the mode's flags.
    """

    elements: gpd.GeoDataFrame
    nearby: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # what is counted round `east`, `north`
    links: pd.DataFrame | None = None  # element_id, role, file, row: the source rows behind each element
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # published with the release
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[str, ...] = ()  # fixed sentences without figures, so that they can be translated


@dataclass(frozen=True)
class Surroundings:
    """All that a local stage may read beside its elements. In a tile, `nearby` ends at the halo."""

    nearby: Mapping[str, pd.DataFrame]
    parameters: Parameters
    reuse: Reuse = field(default=always_compute, compare=False)


@dataclass(frozen=True)
class Screened:
    """`results` has the index of the elements: `exceedance`, `colour`, `expected_deaths` and more.

    A mode that can judge harm to water adds `colour_water`. Without it, a colour is shown as for people only.
    """

    results: pd.DataFrame
    curves: pd.DataFrame  # as `curves.frame_points` lays them out


@dataclass(frozen=True)
class Mode:
    """A mode's stages, in the order in which they run.

    `renew` and `build` see the whole network. The later stages are local: an element's result depends
    only on elements and `nearby` rows within `halo_m`, and is the same to the bit in any tile or batch.
    They give an element with an `unknown_reason` no curves, no numbers and the colour `unknown`.
    """

    name: str
    network_roles: tuple[str, ...]  # any one of these switches the mode on
    roles: tuple[str, ...]  # every role that it reads
    parameter_groups: tuple[str, ...]
    columns: Mapping[str, Column]  # its own columns, in the order in which they are published
    flags: Mapping[str, str]  # name → what is true of a flagged element
    renew: Callable[[Inputs], Rates]
    build: Callable[[Inputs, Rates], Network]
    surround: Callable[[pd.DataFrame, Surroundings], pd.DataFrame]  # the new or replaced columns
    screen: Callable[[pd.DataFrame, Surroundings], Screened]  # reads only published columns, and `nearby`
    # Expected deaths alone, equal to those of `screen`: a comparison needs them many times over.
    expect_deaths: Callable[[pd.DataFrame, Surroundings], np.ndarray]
    # The factor by which the people beside each screened element may grow before its colour changes.
    find_people_headroom: Callable[[pd.DataFrame, Surroundings], np.ndarray]
    # The scenarios of the element at one position: curve, scenario, extent, frequency.
    list_scenarios: Callable[[pd.DataFrame, Surroundings, int], pd.DataFrame]
    halo_m: Callable[[pd.DataFrame, Parameters], float]
    zone_m: Callable[[pd.DataFrame, Parameters], np.ndarray]  # each element's consultation distance
    # A fixed sentence on how far results can be trusted. If it begins with "Indicative", all are tagged so.
    describe_basis: Callable[[Parameters], str]
    table_fields: tuple[Field, ...]  # the columns of a user's table with one row per element
    read_table: Callable[[Path, Inputs], Network]  # such a table, checked and ready for `screen`
    # What an empty cell of that table stands for, where its field does not say.
    list_defaults: Callable[[Parameters], Mapping[str, object]] = lambda parameters: {}
    # The expected harm to water per year and 100 m, by the name of its measure. NaN where not assessed.
    expect_water_harm: Callable[[pd.DataFrame, Parameters], pd.DataFrame] = lambda elements, parameters: pd.DataFrame()
    rate_roles: tuple[str, ...] = ()  # the roles that `renew` reads
    changeable: tuple[str, ...] = ()  # the inputs that a what-if may set or scale: `screen` obeys each
    nearby_roles: tuple[str, ...] = ("residents", "jobs")  # traced by distance, not by `links`

    def narrow(self, inputs: Inputs) -> Inputs:
        """Keep what this mode may read, so that other changes leave its steps reusable."""
        deliveries = {role: one for role, one in inputs.deliveries.items() if role in self.roles}
        return replace(inputs, deliveries=deliveries, parameters=inputs.parameters.select(*self.parameter_groups))

    def renew_rates(self, inputs: Inputs) -> Rates:
        deliveries = {role: one for role, one in inputs.deliveries.items() if role in self.rate_roles}
        return inputs.reuse(self.renew, replace(self.narrow(inputs), deliveries=deliveries, changes=()))

    def build_network(self, inputs: Inputs) -> Network:
        network = inputs.reuse(self.build, self.narrow(inputs), self.renew_rates(inputs))
        changes = [change for change in inputs.changes if change.mode == self.name]
        return replace(network, elements=apply_changes(network.elements, changes))
