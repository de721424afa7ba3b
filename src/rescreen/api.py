"""The public Python functions, for notebooks. Every other module is internal and may change."""

import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import geopandas as gpd
import pandas as pd

from rescreen.config.reading import LV95, ReadOptions
from rescreen.config.section import parse_section
from rescreen.errors import RescreenError, UsageError
from rescreen.findings import Finding
from rescreen.modes import get_mode
from rescreen.questions.table.results import screen_table
from rescreen.release.records.folder import Release
from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from rescreen.sources.overrides import override_parameters
from rescreen.sources.read import read_source

__all__ = ["RescreenError", "read_delivery", "read_results", "screen_elements"]


def read_delivery(role: str, path: str | PathLike[str], **options: Any) -> pd.DataFrame:
    """Read a file as the role's tidy table, in LV95. The options are a source's keys in rescreen.toml.

    The table is read, not validated: `rescreen check` does that.
    """
    file = Path(path)
    delivery = read_source(role, {file.name: file}, parse_section(ReadOptions, options, "options"), LV95)
    _warn(delivery.findings)
    return delivery.table


def screen_elements(
    mode: str, elements: pd.DataFrame, parameters: Mapping[str, Any] | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Screen one row per element, as `rescreen screen` does, and return the results and the curves."""
    inputs = Inputs({}, override_parameters(load_parameters(), parameters or {}, "parameters", Path()))
    with TemporaryDirectory() as folder:
        elements.to_csv(file := Path(folder) / "elements.csv", index=False)  # so that it is checked like a file
        network = get_mode(mode).table.read_elements(file, inputs)
    results = screen_table(get_mode(mode), network, inputs)
    _warn(results.findings)
    return results.elements, results.curves


def read_results(release: str | PathLike[str], mode: str) -> gpd.GeoDataFrame:
    """Read one mode's elements from a release's folder."""
    stored = Release(Path(release))
    if mode not in (modes := stored.manifest.modes):
        raise UsageError("The release has no '{mode}'. It has {modes}.", mode=mode, modes=", ".join(modes))
    return stored.read_elements(mode)


def _warn(findings: Iterable[Finding]) -> None:
    for finding in (finding for finding in findings if finding.is_open):
        warnings.warn(str(finding), stacklevel=3)
