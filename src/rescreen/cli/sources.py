"""Sources that are named on the command line. Import this inside a command: it is slow to load."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from rescreen.cli.workspace import is_in_workspace, load_local_parameters
from rescreen.config.reading import LV95, ReadOptions
from rescreen.config.workspace import open_workspace
from rescreen.errors import UsageError, raise_if_blocking, suggest
from rescreen.screening.mode import Inputs, Mode
from rescreen.sources.delivery import Delivery
from rescreen.sources.read import read_source


def parse_sources(mode: Mode, texts: list[str]) -> dict[str, list[Path]]:
    sources: dict[str, list[Path]] = {}
    for text in texts:
        role, _, path = text.partition("=")
        if not path or role not in mode.roles:
            hint = suggest(role, mode.roles) if path else ""
            raise UsageError(f"--source {text}: write ROLE=FILE.{hint} The roles are {', '.join(mode.roles)}.")
        sources.setdefault(role, []).append(Path(path))
    return sources


def read_inputs(sources: dict[str, list[Path]]) -> Inputs:
    crs = open_workspace().config.crs if is_in_workspace() else LV95
    deliveries = {role: read_validated(role, {str(one): one for one in paths}, crs) for role, paths in sources.items()}
    return Inputs(deliveries, load_local_parameters(), crs=crs)


def read_validated(role: str, files: Mapping[str, Path], crs: str = LV95) -> Delivery:
    from rescreen.expectations import validate_delivery  # slow to load, and rarely needed

    delivery = read_source(role, files, ReadOptions(), crs)
    findings = (*delivery.findings, *validate_delivery(delivery))
    raise_if_blocking(findings)
    return replace(delivery, findings=findings)
