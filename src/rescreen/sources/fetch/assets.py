"""Choosing among the files that a catalogue offers."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from rescreen.config.secrets import mask_url
from rescreen.messages import list_some, msg
from rescreen.sources.fetch.job import Fetched, FetchError, Job

PREFERRED = (".csv", ".csv.zip", ".parquet", ".gpkg", ".gpkg.zip", ".gdb.zip", ".shp.zip", ".geojson", ".xlsx")


@dataclass(frozen=True)
class Asset:
    """A file that a catalogue offers."""

    name: str
    url: str
    year: int
    date: str = ""  # ISO 8601; decides within a year
    checksum: str = ""
    licence: str = ""


def choose_assets(job: Job, assets: list[Asset]) -> list[Asset]:
    """Take the newest file that fits `asset`; for a role that takes several, all that a pattern names."""
    newest = _list_newest(job, assets)
    formats = {tuple(PurePosixPath(asset.name).suffixes[-2:]) for asset in newest}
    if len(newest) == 1 or (job.takes_several and len(formats) == 1):
        return newest
    if preferred := _choose_format(newest):
        return [preferred]
    names = job.redact(list_some(asset.name for asset in newest))
    remedy = msg("Choose one with `asset`, such as '*.csv', or give the address of the file itself.")
    raise FetchError(msg("The catalogue offers several files: {names}.", names=names), remedy)


def _list_newest(job: Job, assets: list[Asset]) -> list[Asset]:
    pattern = job.options.asset
    fitting = [asset for asset in assets if fnmatchcase(asset.name.lower(), pattern.lower())]
    if not fitting:
        names = job.redact(list_some(sorted({asset.name for asset in assets}, reverse=True))) or msg("none")
        message = msg("No file of the catalogue fits '{pattern}'. It has: {names}.", pattern=pattern, names=names)
        raise FetchError(message, msg("Change `asset`."))
    newest = max((asset.year, asset.date) for asset in fitting)
    by_url = {asset.url: asset for asset in fitting if (asset.year, asset.date) == newest}
    return sorted(by_url.values(), key=lambda asset: (asset.name, asset.url))


def _choose_format(assets: list[Asset]) -> Asset | None:
    """Choose only among the same data in several formats. Two files of one name may hold anything."""
    names = [asset.name for asset in assets]
    for suffix in PREFERRED:
        for asset in assets:
            stem = asset.name.removesuffix(suffix)
            if stem != asset.name and all(name.startswith(f"{stem}.") for name in names):
                return asset if names.count(asset.name) == 1 else None
    return None


def describe_file(job: Job, file: Fetched, asset: Asset) -> Fetched:
    """Add a file's licence and origin. A link's query may be a signature, so it is left off."""
    origin = job.redact(mask_url(asset.url.partition("?")[0]))
    return file.model_copy(update={"origin": origin, "licence": asset.licence or file.licence})
