"""The sources that a command for one table is given with --source. Import this inside a command."""

from pathlib import Path

from rescreen.cli.workspace import find_local_crs, load_local_parameters
from rescreen.config.reading import LV95
from rescreen.errors import UsageError, suggest
from rescreen.questions.delivery import read_validated
from rescreen.screening.mode import Inputs, Mode


def parse_sources(mode: Mode, sources: list[str]) -> dict[str, dict[str, Path]]:
    """Return each role's files by their names."""
    files: dict[str, dict[str, Path]] = {}
    for role, _, path in (text.partition("=") for text in sources):
        if not path or role not in mode.roles:
            hint = suggest("" if role in mode.roles else role, mode.roles, list_all=True)
            raise UsageError("--source {role}: write ROLE=FILE.{hint}", role=role, hint=hint)
        files.setdefault(role, {})[str(Path(path))] = Path(path)
    return files


def read_sources(files: dict[str, dict[str, Path]]) -> Inputs:
    crs = find_local_crs() or LV95
    return Inputs({role: read_validated(role, files[role], crs) for role in files}, load_local_parameters(), crs=crs)
