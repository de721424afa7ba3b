"""A release together with the snapshots that it rests on."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd

from rescreen.release.comparing.causes import Screening
from rescreen.release.computing.inputs import Locate, load_inputs
from rescreen.release.records.folder import Release
from rescreen.release.records.manifest import Manifest
from rescreen.reuse import Reuse
from rescreen.screening.mode import Inputs
from rescreen.store.releases import ReleaseRecord, Releases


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
    def elements(self) -> dict[str, gpd.GeoDataFrame]:
        return {mode: self.release.read_elements(mode) for mode in self.manifest.modes}

    @cached_property
    def inputs(self) -> Inputs:
        return load_inputs(self.manifest.recipe, self.locate, self.reuse)

    @property
    def screening(self) -> Screening:
        return Screening(self.manifest.label, self.manifest, self.elements, lambda: self.inputs)

    side = screening


def open_recorded(releases: Releases, record: ReleaseRecord) -> Release:
    return Release(releases.locate(record), record.files)
