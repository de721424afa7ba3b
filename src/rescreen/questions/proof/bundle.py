"""One zip with a release and its snapshots, for an auditor who does not have the workspace."""

import zipfile
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath, PureWindowsPath

from rescreen.disk import digest_file
from rescreen.errors import RescreenError
from rescreen.messages import msg
from rescreen.release.records.folder import Release
from rescreen.release.stored import StoredRelease
from rescreen.sources.snapshot import Snapshot

MOST_BYTES = 50_000_000_000
MOST_FILES = 10_000


def write_bundle(stored: StoredRelease, target: Path) -> None:
    release = stored.release
    release.check_files()
    files = {f"release/{name}": release.path / name for name in release.list_files()}
    for snapshot in _list_snapshots(release):
        files[f"snapshots/{snapshot.sha256}"] = stored.locate([snapshot])[snapshot.name]
    partial = target.with_name(f"{target.name}.partial")
    try:
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as bundle:
            for name, file in sorted(files.items()):
                bundle.write(file, name)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def unpack_bundle(path: Path, folder: Path) -> Release:
    """Unpack into an empty folder, and check every file against its hash."""
    try:
        with zipfile.ZipFile(path) as bundle:
            _check_members(path, bundle.infolist())
            bundle.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        raise _refuse(path, msg("It is no bundle, or is damaged ({error}).", error=error)) from None
    try:
        release = Release(folder / "release")
        release.check_files()
        locate_beside(release, _list_snapshots(release))
    except RescreenError as error:
        raise _refuse(path, str(error).replace(f"{folder}/", "")) from None
    return release


def locate_beside(release: Release, snapshots: Sequence[Snapshot]) -> Mapping[str, Path]:
    """Find snapshots as a bundle holds them: in a folder beside the release."""
    files = {one.name: release.path.parent / "snapshots" / PurePosixPath(one.sha256).name for one in snapshots}
    for one in snapshots:
        if not files[one.name].is_file() or digest_file(files[one.name]) != one.sha256:
            raise RescreenError(
                "The snapshot of {name} ({role}) is missing or damaged. "
                "Work in the release's workspace, or ask for a bundle ('rescreen bundle').",
                name=one.name,
                role=one.role,
            )
    return files


def _list_snapshots(release: Release) -> list[Snapshot]:
    return [one for source in release.manifest.recipe.sources.values() for one in source.snapshots]


def _check_members(path: Path, members: Sequence[zipfile.ZipInfo]) -> None:
    if len(members) > MOST_FILES or sum(member.file_size for member in members) > MOST_BYTES:
        raise _refuse(path, msg("It holds over {files:,} files or {gb:g} GB.", files=MOST_FILES, gb=MOST_BYTES / 1e9))
    for member in members:
        name = PureWindowsPath(member.filename)  # knows both kinds of slash, and drives
        if name.anchor or ".." in name.parts:
            raise _refuse(path, msg("The path '{name}' leaves its folder.", name=member.filename))


def _refuse(path: Path, reason: str) -> RescreenError:
    return RescreenError("{path} is refused: {reason} Ask for it again, or bundle it again.", path=path, reason=reason)
