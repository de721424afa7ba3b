"""What a transport mode must provide, so that flows, writers and the report need not know it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Protocol

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages.storing import Text
from rescreen.network.elements import Area
from rescreen.reuse import Reuse, always_compute
from rescreen.risk.bounds import Bounds, judge_harms, reopen
from rescreen.risk.harms import Harm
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
    area: Area | None = None
    crs: str = "EPSG:2056"
    changes: tuple[Change, ...] = ()  # only in a what-if
    reuse: Reuse = field(default=always_compute, compare=False)


@dataclass(frozen=True)
class Column:
    """A column of an element table. `mark` names the column that holds one of MARKS for its values."""

    about: Text
    unit: Text = ""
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
    assumptions: tuple[str, ...] = ()
    rates: Rates = field(default_factory=Rates)  # those that it was built with


@dataclass(frozen=True)
class Surroundings:
    """All that a local stage may read beside its elements. In a tile, `nearby` ends at the halo."""

    nearby: Mapping[str, pd.DataFrame]
    parameters: Parameters
    reuse: Reuse = field(default=always_compute, compare=False)


@dataclass(frozen=True)
class Screened:
    """`results` has the index of the elements: `exceedance`, `colour`, `expected_deaths` and the mode's own."""

    results: pd.DataFrame
    curves: pd.DataFrame  # as `curves.frame_points` lays them out
    # Given by a mode with several harms or open inputs. `Mode.screen` makes the colours from them.
    bounds: Mapping[Harm, Bounds] = field(default_factory=dict)


Stage = Callable[[str, pd.DataFrame, Surroundings], Screened]  # a local one, for the mode of that name


@dataclass(frozen=True)
class Basis:
    """How far a mode's results can be trusted. They are indicative if the method is not the official one."""

    sentence: str
    is_indicative: bool

    @property
    def label(self) -> str:
        """The value of the column `basis`."""
        return "indicative" if self.is_indicative else "screening"


class Method(Protocol):
    """A mode's local stages. A module with these functions is one.

    An element's result depends only on elements and `nearby` rows within the halo, and is the same to the bit in
    any tile or batch. An element with an `unknown_reason` gets no curves, no numbers and the colour `unknown`.
    """

    def surround(self, elements: pd.DataFrame, surroundings: Surroundings, /) -> pd.DataFrame:
        """Return the new or replaced columns that say what lies round each element."""

    def screen(self, elements: pd.DataFrame, surroundings: Surroundings, /) -> Screened:
        """Judge the elements, from their published columns and `nearby` alone."""

    def expect_deaths(self, elements: pd.DataFrame, surroundings: Surroundings, /) -> np.ndarray:
        """Return the expected deaths of `screen` alone, which a comparison needs many times over."""

    def find_people_headroom(self, elements: pd.DataFrame, surroundings: Surroundings, /) -> np.ndarray:
        """Return the factor by which the people beside each screened element may grow in the same colour."""

    def list_scenarios(self, elements: pd.DataFrame, surroundings: Surroundings, position: int, /) -> pd.DataFrame:
        """Return `curve`, `scenario`, `extent` and `frequency` for the element at one position."""

    def measure_halo(self, elements: pd.DataFrame, parameters: Parameters, /) -> float:
        """Return the farthest distance in metres at which anything bears on a result."""

    def measure_zones(self, elements: pd.DataFrame, parameters: Parameters, /) -> np.ndarray:
        """Return each element's consultation distance in metres."""

    def describe_basis(self, parameters: Parameters, /) -> Basis: ...


class WaterMethod(Protocol):
    """What a mode adds if it assesses surface water and groundwater."""

    def expect_water_harm(self, elements: pd.DataFrame, parameters: Parameters, /) -> pd.DataFrame:
        """Return the expected harm per year and 100 m, by the name of its measure. NaN where not assessed."""


class ElementTable(Protocol):
    """A user's table with one row per element, which takes the place of a built network."""

    @property
    def FIELDS(self) -> tuple[Field, ...]: ...

    def read_elements(self, path: Path, inputs: Inputs, /) -> Network: ...


@dataclass(frozen=True)
class Mode:
    """A transport mode: what it reads and publishes, and its stages. `renew` and `build` see the whole network."""

    name: str
    network_roles: tuple[str, ...]  # any one of these switches the mode on
    roles: tuple[str, ...]  # every role that it reads
    parameter_groups: tuple[str, ...]
    columns: Mapping[str, Column]  # its own columns, in the order in which they are published
    flags: Mapping[str, str]  # name → what is true of a flagged element
    renew: Callable[[Inputs], Rates]
    build: Callable[[Inputs, Rates], Network]
    method: Method
    table: ElementTable
    water: WaterMethod | None = None
    # Puts official results for water, carried forward, in the place of a screening's own.
    carry: Callable[[Screened, pd.DataFrame, Parameters], Screened] | None = None
    # What an empty cell of the table stands for, where its field does not say.
    list_defaults: Callable[[Parameters], Mapping[str, object]] = lambda parameters: {}
    # Further tables of a release, by name, from its screened elements.
    tabulate: Callable[[pd.DataFrame], Mapping[str, pd.DataFrame]] = lambda elements: {}
    rate_roles: tuple[str, ...] = ()  # the roles that `renew` reads
    changeable: tuple[str, ...] = ()  # the inputs that a what-if may set or scale: `screen` obeys each
    water_fields: tuple[Field, ...] = ()  # further ones that its table lacks, where there are maps of water
    is_separable: bool = False  # `screen` judges each element from its own row alone
    nearby_roles: tuple[str, ...] = ("residents", "jobs")  # traced by distance, not by `links`

    @property
    def harms(self) -> tuple[Harm, ...]:
        """The harms that it can assess."""
        return tuple(Harm) if self.water else (Harm.PEOPLE,)

    def narrow(self, inputs: Inputs) -> Inputs:
        """Keep what this mode may read, so that other changes leave its steps reusable."""
        deliveries = {role: one for role, one in inputs.deliveries.items() if role in self.roles}
        return replace(inputs, deliveries=deliveries, parameters=inputs.parameters.select(*self.parameter_groups))

    def renew_rates(self, inputs: Inputs) -> Rates:
        deliveries = {role: one for role, one in inputs.deliveries.items() if role in self.rate_roles}
        return inputs.reuse(self.renew, replace(self.narrow(inputs), deliveries=deliveries, changes=()))

    def build_network(self, inputs: Inputs, rates: Rates | None = None) -> Network:
        """Build with these rates, or else with those that the inputs give."""
        rates = rates or self.renew_rates(inputs)
        network = inputs.reuse(self.build, self.narrow(inputs), rates)
        changes = [change for change in inputs.changes if change.mode == self.name]
        return replace(network, elements=apply_changes(network.elements, changes), rates=rates)

    def screen(self, elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
        """Screen by the mode's method, and judge its harms together."""
        elements = reopen(elements)
        screened = self.method.screen(elements, surroundings)
        if self.carry and elements.dtypes.get("official_exceedance_people") == np.float64:  # not a table's mere text
            screened = self.carry(screened, elements, surroundings.parameters)
        if not screened.bounds:
            return screened
        results = screened.results
        bounds = {Harm.PEOPLE: Bounds.read(results, Harm.PEOPLE), **screened.bounds}
        verdicts = judge_harms(
            bounds, results.get("unknown_reason", elements["unknown_reason"]), surroundings.parameters
        )
        return Screened(
            pd.concat([results.drop(columns=list(verdicts), errors="ignore"), verdicts], axis=1), screened.curves
        )
