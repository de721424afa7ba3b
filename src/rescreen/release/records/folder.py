"""Reading a release's folder, which explains itself without the ledger."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import geopandas as gpd
import pandas as pd
from pydantic import BaseModel

from rescreen import FORMAT_VERSION
from rescreen.disk import digest_file
from rescreen.errors import RescreenError, UsageError
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.manifest import Manifest


class Resource(BaseModel):
    path: str
    hash: str


class DataPackage(BaseModel):
    """The part of datapackage.json that vouches for the files."""

    resources: list[Resource]


@dataclass(frozen=True)
class Release:
    """A release's folder. Each file is held against its hash when read, so no answer rests on a damaged one."""

    path: Path
    recorded: Mapping[str, str] | None = None  # the ledger's hashes; else the data package's count

    @cached_property
    def manifest(self) -> Manifest:
        try:
            data = json.loads((self.path / "release.json").read_bytes())
            if data["format_version"] > FORMAT_VERSION:
                raise UsageError("{path} was written by a newer rescreen. Upgrade rescreen to open it.", path=self.path)
            self._locate("release.json")
            return Manifest.model_validate(data)
        except (OSError, ValueError, KeyError, TypeError):
            raise self._refuse("release.json") from None

    def read_comparison(self) -> ComparisonSummary:
        return ComparisonSummary.model_validate_json(self._locate("comparison.json").read_bytes())

    def read_elements(self, mode: str) -> gpd.GeoDataFrame:
        return gpd.read_parquet(self._locate(f"{mode}.parquet"))

    def has_element(self, mode: str, element_id: str) -> bool:
        return bool(
            pd.read_parquet(self._locate(f"{mode}.parquet"), columns=["element_id"]).eq(element_id).any(axis=None)
        )

    def read_part(self, mode: str, part: str, element_id: str | None = None) -> pd.DataFrame:
        """Read a mode's `curves`, `sources` or `changes`: all, or those of one element."""
        filters = [("element_id", "==", element_id)] if element_id else None
        return pd.read_parquet(self._locate(f"{mode}_{part}.parquet"), filters=filters)

    def read_table(self, name: str) -> pd.DataFrame | None:
        """Read a file of tables/, if the release has it."""
        if (file := f"tables/{name}.csv") not in self._hashes:
            return None
        return pd.read_csv(self._locate(file), keep_default_na=False, na_values="", float_precision="round_trip")

    def list_files(self) -> list[str]:
        """Name the release's own files, and nothing that was put beside them."""
        return sorted({*self._hashes, "datapackage.json"})

    def list_damaged(self) -> list[str]:
        return [name for name in self._hashes if not self._is_intact(name)]

    def check_files(self) -> None:
        if damaged := self.list_damaged():
            raise self._refuse(", ".join(damaged))

    @cached_property
    def _hashes(self) -> Mapping[str, str]:
        if self.recorded:
            return self.recorded
        try:
            package = DataPackage.model_validate_json((self.path / "datapackage.json").read_bytes())
            return {one.path: one.hash.removeprefix("sha256:") for one in package.resources}
        except (OSError, ValueError):
            raise self._refuse("datapackage.json") from None

    def _is_intact(self, name: str) -> bool:
        file = self.path / name
        is_inside = file.resolve().is_relative_to(self.path.resolve())
        return is_inside and file.is_file() and digest_file(file) == self._hashes.get(name)

    def _locate(self, name: str) -> Path:
        if not self._is_intact(name):
            raise self._refuse(name)
        return self.path / name

    def _refuse(self, name: str) -> RescreenError:
        return RescreenError("{path} is missing or damaged. Restore it from a backup.", path=self.path / name)
