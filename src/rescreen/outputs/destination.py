"""The file or folder that a user names for an output."""

from pathlib import Path

from rescreen.errors import UsageError


def check_destination(path: Path, *suffixes: str) -> None:
    """Refuse a name of the wrong kind, or one inside a release, before any work is done."""
    if path.suffix.lower() not in suffixes or (path.suffix and path.is_dir()):
        raise UsageError("{path}: give the name of a file that ends in {suffix}.", path=path, suffix=suffixes[0])
    if any((folder / "release.json").is_file() for folder in (path.resolve(), *path.resolve().parents)):
        raise UsageError("{path} lies in a release, which never changes. Choose another place.", path=path)
