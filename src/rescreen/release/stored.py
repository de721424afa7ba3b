"""A release together with the snapshots that it rests on."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.errors import RescreenError, UsageError
from rescreen.release.comparing.actualisation import tabulate_actualisation
from rescreen.release.comparing.causes import Screening
from rescreen.release.comparing.compare import compare
from rescreen.release.comparing.history import Period, extend_history
from rescreen.release.computing.inputs import Locate, load_inputs
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.folder import Release
from rescreen.release.records.manifest import Manifest
from rescreen.reuse import Reuse
from rescreen.screening.locate import find_stretch
from rescreen.screening.mode import Inputs
from rescreen.store import Store
from rescreen.store.releases import IN_FORCE, ReleaseRecord, Releases


class _Elements(Mapping[str, gpd.GeoDataFrame]):
    """A release's elements by mode, each read when it is first asked for."""

    def __init__(self, release: Release) -> None:
        self._modes, self._read = release.manifest.modes, cache(release.read_elements)

    def __getitem__(self, mode: str) -> gpd.GeoDataFrame:
        if mode not in self._modes:
            raise KeyError(mode)
        return self._read(mode)

    def __iter__(self) -> Iterator[str]:
        return iter(self._modes)

    def __len__(self) -> int:
        return len(self._modes)


@dataclass(frozen=True)
class StoredRelease:
    release: Release
    locate: Locate
    reuse: Reuse
    releases: Releases | None = None  # its workspace's, unless it stands alone

    @property
    def manifest(self) -> Manifest:
        return self.release.manifest

    @cached_property
    def elements(self) -> Mapping[str, gpd.GeoDataFrame]:
        return _Elements(self.release)

    def find_stretch(self, text: str) -> tuple[str, np.ndarray]:
        """Return the mode and the positions that the text names. An id spares reading the other modes."""
        modes = [mode for mode in self.elements if self.release.has_element(mode, text)] or self.elements
        return find_stretch({mode: self.elements[mode] for mode in modes}, text)

    @cached_property
    def inputs(self) -> Inputs:
        return load_inputs(self.manifest.recipe, self.locate, self.reuse)

    @property
    def screening(self) -> Screening:
        return Screening(self.manifest.label, self.manifest, self.elements, lambda: self.inputs)

    def read_history(self) -> pd.DataFrame:
        """Read the history of parameters and rates, or gather it from the releases before one that has none."""
        if (history := self.release.read_table("actualisation_history")) is not None:
            return history.iloc[:, : len(Period._fields)].set_axis(Period._fields, axis=1)
        if self.releases and self.manifest.previous:
            with suppress(RescreenError):  # pruned or lost, so the history starts here
                earlier = open_recorded(self.releases, self.releases.find(self.manifest.previous))
                history = replace(self, release=earlier).read_history()
        return extend_history(history, self.manifest)

    def summarise_since(self, earlier: "StoredRelease") -> ComparisonSummary:
        """Compare with an earlier release. Against the previous one, the answer is that of the program of its day."""
        if (self.manifest.previous, self.manifest.previous_key) == (earlier.manifest.number, earlier.manifest.key):
            return self.release.read_comparison()
        return compare(earlier.screening, self.screening).summary

    def tabulate_since(self, earlier: "StoredRelease") -> dict[str, pd.DataFrame]:
        """Return the actualisation's tables, old against new."""
        return tabulate_actualisation(earlier.screening, self.screening) | {"history": self.read_history()}


def open_earlier(store: Store, reuse: Reuse, baseline: int | None) -> list[StoredRelease | None]:
    """Open the two releases that the next one is compared with: the latest, and the baseline."""
    releases, locate = store.releases, store.snapshots.locate_all
    records = releases.find_latest(), _find_baseline(releases, baseline)
    return [StoredRelease(open_recorded(releases, one), locate, reuse, releases) if one else None for one in records]


def _find_baseline(releases: Releases, number: int | None) -> ReleaseRecord | None:
    """Find the release that `baseline` names. The next release may be named, and then has none."""
    if number in (None, releases.find_next_number()):
        return None
    in_force = {one.number: one for one in releases.list_all() if one.state in IN_FORCE}
    if number not in in_force:
        raise UsageError(
            "rescreen.toml, baseline: release {number} is not in force. Name one that 'rescreen releases' lists as "
            "published or approved.",
            number=number,
        )
    return in_force[number]


def open_recorded(releases: Releases, record: ReleaseRecord) -> Release:
    return Release(releases.locate(record), record.files)
